//! Writes a program as truasm: `--emit truasm`.
//!
//! The author's lines stay lines. Each is also broken at its brackets, so that every loop has a
//! place for its note.

use std::ops::Range;

use super::{Element, MOST_INDENT, Text, notes};
use crate::languages::tru::check::shape::Shape;
use crate::languages::tru::syntax::Spelling;
use crate::languages::tru::syntax::instruction::{Code, Op};
use crate::languages::tru::syntax::truasm::{WORDS, escape};

/// A line is broken rather than let its words, without their indent, pass this many characters.
const LINE_WIDTH: usize = 56;

/// Notes line up, though a line that is longer than this does not push the others' further right.
const MOST_NOTE_COLUMN: usize = 64;

/// The most words that move to the next line with the one that pops their result.
const LONGEST_OPERAND: usize = 4;

pub fn to_truasm(text: &Text<'_>) -> String {
    let code = text.code();
    let mut page = Page { code, shape: Shape::new(code), lines: Vec::new(), words: Vec::new(), depth: 0 };
    // The instructions of a tru source that follow each other on one line.
    let mut run = 0..0;
    let mut follows_definition = false;
    text.walk(&mut |element| {
        if let (Element::Instructions(_, indices), Spelling::Codes) = (&element, text.spelling()) {
            return run.end = indices.end;
        }
        while !run.is_empty() {
            let (word, length) = name(code, run.clone());
            page.word(word, run.start..run.start + length);
            run.start += length;
        }
        let joins_definition =
            std::mem::replace(&mut follows_definition, matches!(element, Element::Definition(_)));
        match element {
            Element::Instructions(written, indices) => page.word(written.into(), indices),
            Element::Parenthesis(written, next) => page.word(written.into(), next..next),
            Element::Definition(definition) => page.line(definition),
            Element::Comment(comment) if joins_definition => page.append(&notes::shield(comment)),
            Element::Comment(comment) if page.words.is_empty() => page.line(&notes::shield(comment)),
            Element::Comment(comment) => page.end_line(comment),
            Element::LineBreak => page.end_line(""),
            Element::BlankLine => page.blank_line(),
        }
    });
    page.finish()
}

/// The word for the first instructions at `indices`, and how many it stands for.
fn name(code: &Code, indices: Range<usize>) -> (String, usize) {
    let printed =
        code.instructions[indices.clone()].chunks_exact(2).map_while(|pair| match (pair[0].op, pair[1].op) {
            (Op::Push(value), Op::PrintCharacter) => char::from_u32(value.try_into().ok()?),
            _ => None,
        });
    let (mut text, mut length) = (String::new(), 0);
    for character in printed {
        let written = escape::write(character);
        if text.len() + written.len() + 2 > LINE_WIDTH {
            break;
        }
        (text, length) = (text + &written, length + 2);
    }
    let word = match code.op(indices.start) {
        _ if length > 0 => return (format!("\"{text}\""), length),
        Op::Push(value) => value.to_string(),
        Op::PushLong(index) => code.literals[index as usize].to_string(),
        op => WORDS.iter().find(|(_, known)| known.name() == op.name()).map_or("", |found| found.0).into(),
    };
    (word, 1)
}

struct Word {
    text: String,
    indices: Range<usize>,
    /// How many of the loops before it that it closes, and how many it leaves open.
    closes: usize,
    opens: usize,
}

#[derive(Default)]
struct Line {
    /// With its indent.
    text: String,
    /// The note and the author's comment.
    margin: String,
}

struct Page<'a> {
    code: &'a Code,
    shape: Option<Shape>,
    lines: Vec<Line>,
    /// Those of the line being written.
    words: Vec<Word>,
    /// How many loops are open before the line being written.
    depth: usize,
}

impl Page<'_> {
    fn word(&mut self, text: String, indices: Range<usize>) {
        let (mut closes, mut opens) = (0, 0);
        for op in indices.clone().map(|index| self.code.op(index)) {
            match op {
                Op::Open(_) => opens += 1,
                Op::Close(_) if opens > 0 => opens -= 1,
                Op::Close(_) => closes += 1,
                _ => {}
            }
        }
        let width: usize = self.words.iter().map(|word| word.text.chars().count() + 1).sum();
        let ends_line = self.words.last().is_some_and(|last| last.opens + last.closes > 0);
        // `then` and its like pop nothing that is written before them.
        let ends_form = closes > 0 && self.code.instructions[indices.end - 1].at.origin.is_in_word();
        if ends_line || ends_form {
            self.end_line("");
        } else if closes > 0 || width + text.chars().count() > LINE_WIDTH && opens == 0 {
            let kept = self.words.split_off(self.start_of_operand());
            self.end_line("");
            self.words = kept;
        }
        self.words.push(Word { text, indices, closes, opens });
    }

    /// Where the words start that only make a value for the next to pop, such as `0` or `dup 9 gt`.
    /// A line is not broken after them.
    fn start_of_operand(&self) -> usize {
        let mut needed = 1;
        for (position, word) in self.words.iter().enumerate().rev().take(LONGEST_OPERAND) {
            match self.code.instructions[word.indices.clone()] {
                [only] if matches!(only.op, Op::Push(_) | Op::Dup) => needed -= 1,
                [only] if matches!(only.op, Op::Gt | Op::Eq | Op::Add | Op::Sub) => needed += 1,
                [only] if only.op == Op::Not => {}
                _ => break,
            }
            if needed == 0 {
                return position;
            }
        }
        self.words.len()
    }

    fn end_line(&mut self, comment: &str) {
        let words = std::mem::take(&mut self.words);
        let (Some(first), Some(last)) = (words.first(), words.last()) else { return };
        let indices = first.indices.start..last.indices.end;
        let is_comment = indices.is_empty() && first.text.starts_with("( ");
        let note = self
            .shape
            .as_ref()
            .filter(|_| !is_comment)
            .and_then(|shape| notes::note(shape, self.code, indices));
        let margin = match note {
            Some(note) if comment.is_empty() => note,
            Some(note) => [&note, comment].join(notes::SEPARATOR),
            None => notes::shield(comment),
        };
        self.depth -= last.closes;
        let texts: Vec<&str> = words.iter().map(|word| word.text.as_str()).collect();
        self.lines.push(Line { text: self.indent() + &texts.join(" "), margin });
        self.depth += last.opens;
    }

    /// A line with no note.
    fn line(&mut self, text: &str) {
        self.end_line("");
        self.lines.push(Line { text: self.indent() + text, ..Line::default() });
    }

    fn append(&mut self, comment: &str) {
        if let Some(line) = self.lines.last_mut() {
            line.text.extend([notes::SEPARATOR, comment]);
        }
    }

    fn blank_line(&mut self) {
        if self.lines.last().is_some_and(|line| !line.text.is_empty()) {
            self.lines.push(Line::default());
        }
    }

    fn indent(&self) -> String {
        "  ".repeat(self.depth.min(MOST_INDENT))
    }

    fn finish(mut self) -> String {
        self.lines.pop_if(|line| line.text.is_empty());
        let noted = self.lines.iter().filter(|line| !line.margin.is_empty());
        let widths = noted.map(|line| line.text.chars().count());
        let column = widths.filter(|&width| width <= MOST_NOTE_COLUMN).max().unwrap_or(0);
        let write = |Line { text, margin }| match margin.as_str() {
            "" => text + "\n",
            _ => format!("{text:column$}  {margin}\n"),
        };
        self.lines.into_iter().map(write).collect()
    }
}
