//! Keeps a debugger out of the runtime under `-g`, as the C file is gone by the time it runs.

use super::probe::Traits;

/// The runtime declares the program's function, which must keep its lines.
const ENTRY: &str = "static int tru_program(void);\n";
const HIDE: &str =
    "#pragma clang attribute push (__attribute__((nodebug)), apply_to = hasType(functionType))\n";
const SHOW: &str = "#pragma clang attribute pop\n";

/// `c` with no line information before its first `#line`, which is where the program starts.
pub fn hide_runtime(c: &str, traits: Traits) -> String {
    let (runtime, program) = c.split_at(c.find("\n#line ").map_or(0, |at| at + 1));
    if traits.is_clang {
        return [HIDE, &runtime.replacen(ENTRY, &[SHOW, ENTRY, HIDE].concat(), 1), SHOW, program].concat();
    }
    // gcc has no such attribute, but a debugger takes line 0 for no line.
    let mut hidden = String::new();
    for line in runtime.lines() {
        let marker = if hidden.ends_with("\\\n") { "" } else { "#line 0\n" };
        hidden.extend([marker, line, "\n"]);
    }
    hidden + program
}
