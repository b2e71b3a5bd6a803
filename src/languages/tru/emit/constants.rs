//! The constant data of a program: text, arrays of words, and big literals.

use std::fmt::Display;

use super::profile::Counters;
use crate::c::{Literals, Rows, text};
use crate::languages::tru::syntax::instruction::Code;
use crate::options::WordBits;

/// Text outside printable ASCII is spelled twice, to print fast. To keep the C small, longer text is
/// only escaped, and is decoded as it prints.
const LONGEST_SPELLED_TWICE: usize = 2 * text::ROW;

pub struct Constants<'a> {
    code: &'a Code,
    word: WordBits,
    arrays: usize,
    pub definitions: String,
    pub literals: Literals,
    /// With `--profile`.
    pub counters: Option<Counters>,
}

impl<'a> Constants<'a> {
    pub fn new(code: &'a Code, word: WordBits) -> Self {
        Self {
            code,
            word,
            arrays: 0,
            definitions: String::new(),
            literals: Literals::default(),
            counters: None,
        }
    }

    /// The word for one of the code's literals.
    pub fn literal(&mut self, index: u32) -> i64 {
        self.literals.word(&self.code.literals[index as usize], self.word)
    }

    /// Defines an array of words, and returns its name.
    pub fn words(&mut self, words: impl IntoIterator<Item = impl Display>) -> String {
        let name = self.fresh_name();
        self.definitions += &format!("static const tru_word {name}[] = {};\n\n", text::list(words));
        name
    }

    /// Defines `name` as text in rows.
    fn rows(&mut self, name: &str, bytes: &[u8]) {
        self.definitions += &format!("static const char {name}[][{}] = ", text::ROW + 1);
        text::push_rows(&mut self.definitions, bytes);
        self.definitions += ";\n\n";
    }

    /// A statement that prints `bytes`.
    pub fn print(&mut self, bytes: &[u8]) -> String {
        let is_plain = bytes.iter().copied().all(text::is_plain);
        if bytes.len() <= if is_plain { text::ROW } else { LONGEST_SPELLED_TWICE } {
            return format!("if ({}) return 0;", text::print_fails(bytes));
        }
        let name = self.fresh_name();
        if is_plain {
            self.rows(&name, bytes);
            return format!("if (!tru_put_rows({name}, {})) return 0;", bytes.len());
        }
        let rows = Rows::escaped(bytes);
        self.definitions += &format!("static const char {name}[][TRU_ROW + 1] = {rows};\n\n");
        format!("if (!tru_put_escaped_rows({name}, {})) return 0;", rows.count())
    }

    fn fresh_name(&mut self) -> String {
        self.arrays += 1;
        format!("tru_constant_{}", self.arrays)
    }
}
