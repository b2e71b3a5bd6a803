//! `-O0`: one C statement for each instruction.

use super::{Runtime, chain, word};
use crate::c::bytecode::MOST_STATEMENTS;
use crate::c::{self, Functions, Literals, Locals, text};
use crate::languages::tru::interpreter::SHOWN_IN_TRACE;
use crate::languages::tru::plan::Plan;
use crate::languages::tru::syntax::instruction::{Code, Instruction, Op};
use crate::options::Options;

pub fn emit(mut code: Code, file: &str, options: &Options) -> c::Unit {
    let mut literals = Literals::default();
    // A debugger and a trace follow statements, however many there are.
    if code.len() > MOST_STATEMENTS && !options.debug && !options.trace {
        return super::optimised::emit(Plan::interpreted(code), options);
    }
    chain::prune(&mut code, options);
    let mut functions = Functions::new(Locals::default());
    if options.debug {
        functions.attribute_to(file);
    }
    functions.statement("tru_reset();");
    // The last two also show the stacks after an error.
    let attempt = match (options.debug, options.trace) {
        (false, false) => "TRU_TRY",
        (false, true) => "TRU_TRACED",
        (true, _) => "TRU_DEBUG",
    };
    for (index, &Instruction { op, at }) in code.instructions.iter().enumerate() {
        let place = chain::place(&code, at);
        let call = match op {
            Op::Push(value) => format!("tru_push({})", word(value.into(), options.word)),
            Op::PushLong(index) => {
                let value = literals.word(&code.literals[index as usize], options.word);
                format!("tru_push({})", word(value, options.word))
            }
            Op::Open(_) | Op::Close(_) => "tru_test()".into(),
            Op::Breakpoint => format!("tru_breakpoint({}, {})", at.line, at.column),
            Op::Calculate(operation) => format!("tru_word_{}()", operation.name()),
            Op::Require(need, is_named) => super::require(need, &u8::from(is_named).to_string()),
            Op::Fail(need) => super::fail(need),
            _ => format!("tru_{}()", op.name().replace(' ', "_")),
        };
        let mut statement = match op {
            Op::End => "return 0;".into(),
            _ => format!("{attempt}({call}, {place});"),
        };
        if options.trace
            && let Some(description) = code.describe_for_trace(index)
        {
            let pieces = description.as_bytes().chunks(text::ROW).map(text::escaped);
            let writes: String = pieces.map(|piece| format!("tru_log({piece}) && ")).collect();
            statement = format!("if (!({writes}tru_log_stacks({SHOWN_IN_TRACE}))) return 0;\n{statement}");
        }
        if options.max_steps.is_some() {
            statement = format!("{attempt}(tru_count_step(), {place});\n{statement}");
        }
        functions.at(at);
        match op {
            Op::Open(_) => functions.open_loop(at, &statement, Some("!tru_tested")),
            Op::Close(_) => functions.close_loop(&statement, "tru_tested"),
            _ => functions.statement(&statement),
        }
    }
    let (name, entry) = chain::entry(&code, "tru_program", options);
    c::Unit {
        runtime: c::render(&Runtime::plain(&code, options)),
        program: functions.finish(name) + entry.trim_start(),
        literals,
    }
}
