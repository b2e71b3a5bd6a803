//! Writes statements and `goto` loops as C functions of bounded size.
//!
//! C compilers take superlinear time on one huge function. Whenever the body being written grows
//! past the limit, its earlier statements move into a function of their own. A cut only falls
//! between whole loops, so a loop that fits is never cut. Every function returns 0 to stop the
//! program.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::text;
use crate::limits::MOST_INDENT;
use crate::source::Position;

/// Keeps the C compiler's time linear. Past this, a body's earlier statements become a function.
const MOST_LINES: usize = 400;
/// The same with `-g`. A debugger steps best through one function, and a debug build is not optimised.
const MOST_DEBUG_LINES: usize = 8000;
/// Past this many calls in a row, they too become a function.
const MOST_CALLS: usize = MOST_LINES / 2;

/// State that each function holds in locals, and hands on through globals.
#[derive(Clone, Copy, Default)]
pub struct Locals {
    /// Declarations, a line each, that also load the state.
    pub declare: &'static str,
    /// A statement that stores the state, before a call or a return.
    pub save: &'static str,
    /// A statement that loads it again, after a call.
    pub restore: &'static str,
}

struct Line {
    text: String,
    depth: usize,
    source_line: u32,
}

/// The body of an open loop, or of the program: calls to finished parts, then statements.
#[derive(Default)]
struct Body {
    /// Where the loop's own opening lines begin.
    opening: usize,
    calls: usize,
    statements: usize,
    label: String,
    skippable: bool,
}

#[derive(Default)]
pub struct Functions {
    locals: Locals,
    /// The C string that `#line` directives name, if they are wanted.
    debug_file: Option<String>,
    source_line: u32,
    lines: Vec<Line>,
    body: Body,
    enclosing: Vec<Body>,
    /// How many loops have each position. A definition that is used twice repeats its positions.
    loops_at: FxHashMap<(u32, u32), u32>,
    parts: usize,
    finished: String,
}

impl Functions {
    pub fn new(locals: Locals) -> Self {
        Self { locals, source_line: 1, ..Self::default() }
    }

    /// Attributes every statement to its line of `file`, for a debugger.
    pub fn attribute_to(&mut self, file: &str) {
        self.debug_file = Some(text::string(file.as_bytes()));
    }

    /// Says where the statements that follow come from.
    pub fn at(&mut self, position: Position) {
        self.source_line = position.line;
    }

    /// Adds a statement of one or more lines, which stay together.
    pub fn statement(&mut self, code: &str) {
        let start = self.lines.len();
        self.push(code);
        self.make_room_for(start);
    }

    /// Starts a loop named after `at`. After `prepare`, it is skipped if `skip_if` holds.
    pub fn open_loop(&mut self, at: Position, prepare: &str, skip_if: Option<&str>) {
        let uses = self.loops_at.entry((at.line, at.column)).and_modify(|uses| *uses += 1).or_insert(1);
        let suffix = if *uses > 1 { format!("_{uses}") } else { String::new() };
        let label = format!("loop_{}_{}{suffix}", at.line, at.column);
        let opening = self.lines.len();
        self.push(prepare);
        if let Some(condition) = skip_if {
            self.push(&format!("if ({condition}) goto {label}_end;"));
        }
        self.push(&format!("{label}:"));
        let body = Body {
            opening,
            calls: self.lines.len(),
            statements: self.lines.len(),
            label,
            skippable: skip_if.is_some(),
        };
        self.enclosing.push(std::mem::replace(&mut self.body, body));
    }

    /// Ends the innermost loop. After `prepare`, it runs again if `repeat_if` holds.
    pub fn close_loop(&mut self, prepare: &str, repeat_if: &str) {
        self.push(prepare);
        self.push(&format!("if ({repeat_if}) TRU_REPEAT({});", self.body.label));
        let outer = self.enclosing.pop().unwrap_or_default();
        let closed = std::mem::replace(&mut self.body, outer);
        if closed.skippable {
            self.push(&format!("{}_end:;", closed.label));
        }
        self.make_room_for(closed.opening);
    }

    /// All the functions, ending with `static int NAME(void)`, which runs everything.
    pub fn finish(mut self, name: &str) -> String {
        self.end_function(name);
        self.into_text()
    }

    /// Makes `static int NAME(void)` of the statements so far, and starts afresh.
    pub fn end_function(&mut self, name: &str) {
        let lines = std::mem::take(&mut self.lines);
        self.body = Body::default();
        self.define(&format!("static int {name}(void)"), &lines);
    }

    /// The functions that have been ended.
    pub fn into_text(self) -> String {
        self.finished
    }

    fn push(&mut self, code: &str) {
        self.lines.extend(code.lines().map(|text| Line {
            text: text.to_owned(),
            depth: self.enclosing.len(),
            source_line: self.source_line,
        }));
    }

    /// Keeps the current body within bounds, now that the lines from `newest` have joined it.
    fn make_room_for(&mut self, newest: usize) {
        let most = if self.debug_file.is_some() { MOST_DEBUG_LINES } else { MOST_LINES };
        if self.lines.len() - self.body.statements <= most {
            return;
        }
        if self.lines.len() - newest <= most {
            let newest = self.lines.split_off(newest);
            self.outline(self.body.statements);
            self.lines.extend(newest);
        } else {
            self.outline(self.body.statements);
        }
    }

    /// Replaces the lines from `start` with a call.
    fn outline(&mut self, start: usize) {
        let lines = self.lines.split_off(start);
        self.parts += 1;
        let name = format!("tru_part_{}", self.parts);
        self.define(&format!("static TRU_NOINLINE int {name}(void)"), &lines);
        let Locals { save, restore, .. } = self.locals;
        let call = format!("{save} if (!{name}()) return 0; {restore}");
        self.push(call.trim());
        self.body.statements = self.lines.len();
        if self.body.statements - self.body.calls > MOST_CALLS {
            self.outline(self.body.calls);
        }
    }

    fn define(&mut self, signature: &str, lines: &[Line]) {
        let margin = lines.first().map_or(0, |line| line.depth);
        let first = lines.first().map_or(1, |line| line.source_line);
        let last = lines.last().map_or(1, |line| line.source_line);
        self.write(0, signature, first);
        self.write(0, "{", first);
        self.write(1, self.locals.declare, first);
        for line in lines {
            let indent = 1 + (line.depth - margin).min(MOST_INDENT);
            self.write(indent, &line.text, line.source_line);
        }
        self.write(1, self.locals.save, last);
        self.write(1, "return 1;", last);
        self.write(0, "}", last);
        self.finished.push('\n');
    }

    fn write(&mut self, indent: usize, code: &str, source_line: u32) {
        for line in code.lines() {
            if let Some(file) = &self.debug_file {
                let _ = writeln!(self.finished, "#line {source_line} {file}");
            }
            self.finished.extend(std::iter::repeat_n("    ", indent));
            self.finished.extend([line, "\n"]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_stay_small_and_hold_their_own_labels() {
        let mut functions = Functions::new(Locals::default());
        for line in 1..=5000 {
            functions.open_loop(Position::new(line, 1), "", Some("a"));
            functions.statement("b;");
        }
        for _ in 0..5000 {
            (0..30).for_each(|_| functions.statement("c;"));
            functions.close_loop("", "d");
        }
        let c = functions.finish("all");
        assert_eq!(c.matches("c;").count(), 150_000);
        for function in c.split("\n\n") {
            assert!(function.lines().count() < 3 * MOST_LINES);
            for jump in function.split("goto ").skip(1).chain(function.split("TRU_REPEAT(").skip(1)) {
                let label = jump.split([';', ')']).next().unwrap();
                assert!(function.contains(&format!("{label}:")));
            }
        }
    }
}
