//! The compiler's `ide` layer as a WebAssembly module, which answers requests in JSON.

mod host;
mod json;
mod request;

use std::io::Write;

use serde_json::{Value, json};
use tru2c::ide::{Debugger, Document};

use json::ToJson;
use request::{Program, Request};

#[derive(Default)]
struct Session {
    /// The last program that was asked about, so that a hover need not parse it again.
    document: Option<(Program, Document)>,
    debugger: Option<Debugger>,
}

impl Session {
    fn answer(&mut self, request: &[u8], output: &mut dyn Write) -> String {
        let request = serde_json::from_slice(request).map_err(|error| error.to_string());
        match request.and_then(|request| self.carry_out(request, output)) {
            Ok(result) => format!(r#"{{"result":{result}}}"#),
            Err(error) => json!({ "error": error }).to_string(),
        }
    }

    fn carry_out(&mut self, request: Request, output: &mut dyn Write) -> Result<Value, String> {
        Ok(match request {
            Request::Analyse { program } => {
                let document = self.document(program);
                json!({
                    "messages": document.messages().to_json(),
                    "highlights": document.highlights().to_json(),
                    "hints": document.hints(0..u32::MAX).to_json(),
                })
            }
            Request::Hover { program, at } => self.document(program).hover(at.into()).to_json(),
            Request::Complete { program, at } => self.document(program).completions(at.into()).to_json(),
            Request::C { program, level, file } => {
                program.document().c(&file, program.build(level)).to_json()
            }
            Request::Ir { program, level } => program.document().ir(program.build(level)).to_json(),
            Request::Tru { program } => program.document().plain_tru().to_json(),
            Request::Remarks { program, level } => {
                program.document().loop_remarks(program.build(level)).to_json()
            }
            Request::Run { program, input } => {
                program.document().run(program.bits(), input.as_bytes(), output).err().to_json()
            }
            Request::Start { program, input, breakpoints } => {
                let debugger = Debugger::new(program.document(), input.into());
                self.debugger = Some(debugger.map_err(|failure| failure.message)?);
                self.debug(output, |debugger| debugger.set_breakpoints(&breakpoints))?
            }
            Request::Breakpoints { breakpoints } => {
                self.debug(output, |debugger| debugger.set_breakpoints(&breakpoints))?
            }
            Request::Forward { steps } => self.debug(output, |debugger| debugger.forward(steps))?,
            Request::Back { steps } => self.debug(output, |debugger| debugger.back(steps))?,
        })
    }

    fn document(&mut self, program: Program) -> &Document {
        self.document.take_if(|(last, _)| *last != program);
        let (_, document) = self.document.get_or_insert_with(|| {
            let document = program.document();
            (program, document)
        });
        document
    }

    /// Prints what the action added to the output. The host drops whatever it has past `printed`.
    fn debug(&mut self, output: &mut dyn Write, act: impl FnOnce(&mut Debugger)) -> Result<Value, String> {
        let debugger = self.debugger.as_mut().ok_or("no program has been started")?;
        let before = debugger.output().len();
        act(debugger);
        let added = debugger.output().get(before..).unwrap_or_default();
        output.write_all(added).map_err(|error| error.to_string())?;
        let mut state = debugger.state().to_json();
        state["printed"] = debugger.output().len().into();
        Ok(state)
    }
}
