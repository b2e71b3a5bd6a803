//! How bytes pass between the module and JavaScript, whose side is `src/engine/module.ts`.
//!
//! The host writes and reads buffers that Rust owns, so no pointer is followed here. Only naming a
//! symbol counts as unsafe.

#![allow(unsafe_code)]

use std::cell::RefCell;
use std::io::{self, Write};

use crate::Session;

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = RefCell::default();
    static SESSION: RefCell<Session> = RefCell::default();
}

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Each copies the bytes before it returns.
    safe fn reply(json: *const u8, length: usize);
    safe fn print(bytes: *const u8, length: usize);
}

/// Where the host is to write a request of this length.
#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    REQUEST.with_borrow_mut(|request| {
        request.resize(length, 0);
        request.as_mut_ptr()
    })
}

/// Answers the request, through `reply`.
#[unsafe(no_mangle)]
pub extern "C" fn answer() {
    let json = SESSION.with_borrow_mut(|session| session.answer(&REQUEST.take(), &mut Printer));
    reply(json.as_ptr(), json.len());
}

/// A program's output, which the host gets while the program runs.
struct Printer;

impl Write for Printer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        print(bytes.as_ptr(), bytes.len());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
