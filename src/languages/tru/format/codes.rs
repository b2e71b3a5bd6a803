//! Writes a program as tru: `--emit min` and `--emit pretty`.

use std::borrow::Cow;

use super::{Element, MOST_INDENT, Text, comment};
use crate::languages::tru::syntax::Spelling;
use crate::languages::tru::syntax::instruction::{CODES, Code, Op};
use crate::languages::tru::syntax::truasm::label;
use crate::options::Dialect;
use crate::source::is_blank;

/// The width of the longest code.
const CODE_WIDTH: usize = 7;

fn spell(op: Op, code: &Code, dialect: Dialect) -> Cow<'static, str> {
    match op {
        Op::Push(value) => format!("({value})").into(),
        Op::PushLong(index) => format!("({})", code.literals[index as usize]).into(),
        Op::Open(_) => "[".into(),
        Op::Close(_) => "]".into(),
        Op::Breakpoint => "%".into(),
        Op::Fail(_) => spell(Op::PrintCharacter, code, dialect),
        _ => {
            CODES.iter().find(|(_, known)| known.in_dialect(dialect) == op).map_or("", |found| found.0).into()
        }
    }
}

pub fn minify(text: &Text<'_>, dialect: Dialect) -> String {
    text.code().ops().map(|op| spell(op, text.code(), dialect)).collect()
}

pub fn prettify(text: &Text<'_>, dialect: Dialect) -> String {
    let code = text.code();
    let mut page = Page::default();
    text.walk(&mut |element| match element {
        Element::Instructions(written, indices) if text.spelling() == Spelling::Codes => {
            page.instruction(written, code.op(indices.start));
        }
        Element::Instructions(written, indices) => {
            let mut name = Cow::from(written);
            let is_word = !indices.is_empty() && code.instructions[indices.start].at.origin.is_in_word();
            if !written.starts_with(['"', '\'']) && written.contains(is_blank) {
                page.comments(&text.comments(written));
                name = label(written).into();
            }
            for index in indices.clone() {
                page.instruction(&spell(code.op(index), code, dialect), code.op(index));
                // Text and words are named where they start.
                if index == indices.start && (indices.len() > 1 || is_word) {
                    page.comment(&format!("# {name}"));
                }
            }
        }
        Element::Definition(definition) => {
            page.end_line();
            page.comments(&text.comments(definition));
        }
        Element::Parenthesis(written, _) => page.comments(&[written]),
        layout => page.take(layout),
    });
    page.text
}

/// The first of pytru's defects that this program is sure to meet, if it runs through.
pub fn pytru_defect(text: &Text<'_>) -> Option<&'static str> {
    let code = text.code();
    let defect = |index: usize| match code.op(index) {
        Op::Gt => Some("it skips `gt`"),
        Op::Push(..0) => Some("it crashes on a negative literal"),
        Op::PushLong(literal) if code.literals[literal as usize].starts_with('-') => {
            Some("it crashes on a negative literal")
        }
        Op::PrintCharacter if index > 0 && matches!(code.op(index - 1), Op::Push(128..)) => {
            Some("it cannot print a character past ASCII")
        }
        _ => None,
    };
    let lacks_end = code.ops().last() != Some(Op::End);
    (0..code.len()).find_map(defect).or(lacks_end.then_some("it needs `end` as the last instruction"))
}

#[derive(Default)]
struct Page {
    text: String,
    depth: usize,
    /// The instruction on the line being written, which a comment may still join.
    unfinished: Option<Op>,
    wants_blank_line: bool,
}

impl Page {
    fn take(&mut self, layout: Element<'_>) {
        match layout {
            Element::Comment(comment) => self.comment(comment),
            Element::BlankLine => self.wants_blank_line = !self.text.is_empty(),
            _ => self.end_line(),
        }
    }

    fn start_line(&mut self) {
        self.end_line();
        if std::mem::take(&mut self.wants_blank_line) {
            self.text.push('\n');
        }
        self.text.extend(std::iter::repeat_n("  ", self.depth.min(MOST_INDENT)));
    }

    fn end_line(&mut self) {
        if self.unfinished.take().is_some() {
            self.text.push('\n');
        }
    }

    fn instruction(&mut self, code: &str, op: Op) {
        self.depth -= usize::from(matches!(op, Op::Close(_)));
        self.start_line();
        self.text += &format!("{code:CODE_WIDTH$} # {}", op.name());
        self.unfinished = Some(op);
        self.depth += usize::from(matches!(op, Op::Open(_)));
    }

    /// Takes truasm's comments of either kind.
    fn comments(&mut self, comments: &[&str]) {
        for written in comments {
            if written.starts_with('#') {
                self.take(comment(written));
            } else {
                written.lines().for_each(|line| self.take(comment(&format!("# {}", line.trim_start()))));
            }
        }
    }

    fn comment(&mut self, comment: &str) {
        let Some(op) = self.unfinished else {
            self.start_line();
            return self.text.extend([comment, "\n"]);
        };
        // A name from an earlier pass, in either dialect, is not the author's.
        let words = comment[1..].trim_start();
        let after_name = [op, op.in_dialect(Dialect::Pytru)].into_iter().find_map(|op| {
            let rest = words.strip_prefix(op.name())?;
            rest.strip_prefix(": ").or(rest.is_empty().then_some(rest))
        });
        match after_name.unwrap_or(words) {
            "" => {}
            words => self.text.extend([": ", words]),
        }
        self.end_line();
    }
}
