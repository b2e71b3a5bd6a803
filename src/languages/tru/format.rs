//! Rewrites a valid program's text: `--emit pretty` and `--emit min`.

use super::instruction::Op;
use super::lexer::{Lexer, Token};
use super::parser::{canonical, parse};
use crate::diagnostic::Diagnostics;
use crate::options::Dialect;
use crate::source::Source;

/// Deeper loops are indented no further, so that the output stays linear in size.
pub const MOST_INDENT: usize = 32;

/// The width of the longest code.
const CODE_WIDTH: usize = 7;

/// The program's text, and any prose after its end.
fn split(source: &Source) -> (&str, &str) {
    let parsed = parse(source, Dialect::Spec, &mut Diagnostics::default());
    source.text.split_at(parsed.length)
}

pub fn minify(source: &Source) -> String {
    let (text, _) = split(source);
    let mut minified = String::new();
    for (token, span) in Lexer::new(text, Dialect::Spec) {
        match token {
            Token::Op(_) => minified += &text[span],
            Token::Push(number) => minified.extend(["(", &canonical(number), ")"]),
            _ => {}
        }
    }
    minified
}

pub fn prettify(source: &Source, dialect: Dialect) -> String {
    let (text, prose) = split(source);
    let mut page = Page::default();
    let mut previous_end = 0;
    for (token, span) in Lexer::new(text, dialect) {
        page.advance(&text[previous_end..span.start]);
        previous_end = span.end;
        let written = &text[span];
        match token {
            Token::Op(op) => page.instruction(written, op),
            Token::Push(number) => {
                let comments = written.lines().filter_map(|line| Some(&line[line.find('#')?..]));
                for comment in comments {
                    page.end_line();
                    page.comment(comment);
                }
                page.instruction(&format!("({number})"), Op::Push(0));
            }
            Token::Comment => page.comment(written),
            Token::Digits | Token::Invalid(_) => {}
        }
    }
    for line in prose.lines().map(str::trim) {
        match line {
            "" => {}
            _ if line.starts_with('#') => page.comment(line),
            _ => page.comment(&format!("# {line}")),
        }
        page.end_line();
    }
    page.end_line();
    page.text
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
    /// Takes the white space between two tokens. Paragraphs stay paragraphs.
    fn advance(&mut self, gap: &str) {
        let breaks = gap.matches('\n').count();
        if breaks > 0 {
            self.end_line();
        }
        self.wants_blank_line |= breaks > 1 && !self.text.is_empty();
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

    fn comment(&mut self, comment: &str) {
        let comment = comment.trim_end_matches(|last: char| last.is_whitespace() || last == '\x1A');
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
