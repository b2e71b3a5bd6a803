//! Calls the function that `build.rs` made. Rust can call C only through `unsafe`.

use std::ffi::{CStr, c_char, c_int, c_long, c_ulong};
use std::io::Read;
use std::sync::Mutex;
use std::{ptr, slice};

#[repr(C)]
struct Error {
    message: *const c_char,
    line: c_ulong,
    column: c_ulong,
}

struct Streams<'a> {
    input: &'a [u8],
    output: Vec<u8>,
}

type Reader = unsafe extern "C" fn(&mut Streams, *mut u8, usize) -> c_long;
type Writer = unsafe extern "C" fn(&mut Streams, *const u8, usize) -> c_int;

#[expect(improper_ctypes, reason = "C only passes the context on")]
unsafe extern "C" {
    fn fibonacci_run(reader: Reader, writer: Writer, context: &mut Streams, error: &mut Error) -> c_int;
}

unsafe extern "C" fn read(streams: &mut Streams, bytes: *mut u8, capacity: usize) -> c_long {
    // SAFETY: the header promises room for `capacity` bytes.
    let room = unsafe { slice::from_raw_parts_mut(bytes, capacity) };
    streams.input.read(room).map_or(-1, |count| count as c_long)
}

unsafe extern "C" fn write(streams: &mut Streams, bytes: *const u8, count: usize) -> c_int {
    // SAFETY: the header promises `count` bytes.
    streams.output.extend(unsafe { slice::from_raw_parts(bytes, count) });
    0
}

/// What the program prints for `input`, or its error.
pub fn fibonacci(input: &str) -> Result<String, String> {
    let mut streams = Streams { input: input.as_bytes(), output: Vec::new() };
    let mut error = Error { message: ptr::null(), line: 0, column: 0 };
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    // SAFETY: the lock keeps calls from overlapping.
    if unsafe { fibonacci_run(read, write, &mut streams, &mut error) } == 0 {
        return Ok(String::from_utf8_lossy(&streams.output).into_owned());
    }
    // SAFETY: after a failure, the message is a constant string.
    let message = unsafe { CStr::from_ptr(error.message) }.to_string_lossy();
    Err(format!("{}:{}: {message}", error.line, error.column))
}

#[test]
fn results_and_errors_reach_rust() {
    assert_eq!(fibonacci("100"), Ok("354224848179261915075\n".into()));
    assert_eq!(fibonacci("ten"), Err("5:8: the input is not an integer".into()));
    assert_eq!(fibonacci("99999"), Err("13:3: too many steps: raise --max-steps".into()));
}
