//! Cuts the generated C into its top-level items, and decides which must exist only once.

use crate::c::tokens::{Token, tokens};

/// The prototype of this function ends the runtime.
const ENTRY: &str = "tru_program";
/// A compiler reads about this many bytes of constant data in the time that it compiles a token of code.
const DATA_BYTES_PER_TOKEN: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    /// A preprocessor line, a type or a declaration from the system, which every unit holds.
    Directive,
    Prototype,
    /// A constant, or a function that is worth inlining. Each unit that uses it has a copy.
    Copied,
    /// A function that one unit defines, and the others may call.
    Function,
    /// Variables, or a message, which is known by its address. The first unit defines them for all.
    Data,
}

pub struct Item<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// The function, constant or macro that it defines or declares.
    pub name: Option<&'a str>,
    /// The names of the runtime and the program that occur in it.
    pub mentions: Vec<&'a str>,
    /// The tokens in a function's body.
    pub code_tokens: usize,
    /// The text without a function's body, the initialisers or the last semicolon.
    pub head: String,
    /// Whether it is marked `TRU_COLD`, as seldom run.
    pub is_marked_cold: bool,
    /// Whether it comes before the program and `main`.
    pub is_runtime: bool,
}

impl Item<'_> {
    /// The time that it takes to compile, in tokens of code.
    pub fn weight(&self) -> usize {
        if self.code_tokens > 0 { self.code_tokens } else { self.text.len() / DATA_BYTES_PER_TOKEN }
    }
}

pub fn items(c: &str) -> Vec<Item<'_>> {
    let mut items = Vec::new();
    let mut tokens = tokens(c);
    let mut is_runtime = true;
    while let Some(first) = tokens.next() {
        let item = match first.is_directive() {
            true => directive(first.text),
            false => Definition::read(first, &mut tokens).classify(c, is_runtime),
        };
        is_runtime &= item.name != Some(ENTRY);
        items.push(item);
    }
    items
}

fn directive(text: &str) -> Item<'_> {
    let mut words = tokens(&text[1..]).map(|token| token.text);
    let name = if words.next() == Some("define") { words.next() } else { None };
    let mentions = words.filter(|word| is_ours(word)).collect();
    Item {
        kind: Kind::Directive,
        text,
        name,
        mentions,
        code_tokens: 0,
        head: String::new(),
        is_marked_cold: false,
        is_runtime: true,
    }
}

fn is_ours(name: &str) -> bool {
    name.starts_with("tru_") || name.starts_with("TRU_")
}

/// A function or a declaration, as it is read.
#[derive(Default)]
struct Definition<'a> {
    span: std::ops::Range<usize>,
    /// The tokens outside the body and the initialisers.
    head: Vec<Token<'a>>,
    mentions: Vec<&'a str>,
    body_tokens: usize,
    has_static_variable: bool,
}

#[derive(PartialEq, Eq)]
enum Part {
    Head,
    Initialiser,
    Body,
}

impl<'a> Definition<'a> {
    fn read(first: Token<'a>, rest: &mut impl Iterator<Item = Token<'a>>) -> Self {
        let mut definition = Self { span: first.start..first.start, ..Self::default() };
        let (mut part, mut depth, mut previous) = (Part::Head, 0, "");
        for token in std::iter::once(first).chain(rest) {
            part = match (depth, token.text) {
                (0, "{") if part == Part::Head && previous == ")" => Part::Body,
                (0, "=") => Part::Initialiser,
                (0, "," | ";") => Part::Head,
                _ => part,
            };
            match part {
                Part::Head => definition.head.push(token),
                Part::Initialiser => {}
                Part::Body => {
                    definition.body_tokens += 1;
                    definition.has_static_variable |= previous == "static" && token.text != "const";
                }
            }
            definition.mentions.extend(is_ours(token.text).then_some(token.text));
            definition.span.end = token.end();
            depth += token.nesting();
            // The two ends of `extern "C" { }` are items of their own.
            let is_linkage = (previous, token.text) == ("\"C\"", "{") || depth < 0;
            previous = token.text;
            if is_linkage || depth == 0 && (token.text == ";" || part == Part::Body) {
                break;
            }
        }
        definition.mentions.sort_unstable();
        definition.mentions.dedup();
        definition
    }

    fn classify(self, c: &'a str, is_runtime: bool) -> Item<'a> {
        let words: Vec<&str> = self.head.iter().map(|token| token.text).collect();
        let has = |word| words.contains(&word);
        let outermost = self.outermost();
        // A function's name comes before its parameters, and the name of a pointer to one is bracketed.
        let (name, is_function) = match outermost[..] {
            [.., "(", ")", "(", ")", ";"] => (None, false),
            [.., name, "(", ")"] | [.., name, "(", ")", ";"] => (Some(name), true),
            _ => (outermost.iter().copied().take_while(|word| !matches!(*word, "[" | ";")).last(), false),
        };
        let kind = match words[..] {
            _ if self.has_static_variable => Kind::Function,
            _ if self.body_tokens > 0 => {
                let is_called = !is_runtime || has("TRU_NOINLINE") || has("TRU_COLD");
                if is_called && !has("TRU_INLINE") { Kind::Function } else { Kind::Copied }
            }
            ["static", ..] if is_function => Kind::Prototype,
            ["static", "const", "char", _, "[", "]", ";"] if is_runtime => Kind::Data,
            ["static", ..] if is_one_constant(&outermost) => Kind::Copied,
            ["static", ..] => Kind::Data,
            _ => Kind::Directive,
        };
        Item {
            kind,
            name: name.filter(|_| !matches!(kind, Kind::Directive | Kind::Data)),
            head: self.spell_head(),
            is_marked_cold: has("TRU_COLD") && kind == Kind::Function,
            is_runtime,
            text: &c[self.span],
            mentions: self.mentions,
            code_tokens: self.body_tokens,
        }
    }

    /// The head, with nothing between its brackets.
    fn outermost(&self) -> Vec<&'a str> {
        let mut depth = 0;
        let is_outermost = |token: &&Token<'_>| {
            let before = depth;
            depth += token.nesting();
            before.min(depth) == 0
        };
        self.head.iter().filter(is_outermost).map(|token| token.text).collect()
    }

    fn spell_head(&self) -> String {
        let mut text = String::new();
        let mut end = self.span.start;
        for token in self.head.iter().filter(|token| token.text != ";") {
            let gap = if token.start > end { " " } else { "" };
            let line_break = if token.is_directive() { "\n" } else { "" };
            text.extend([gap, line_break, token.text, line_break]);
            end = token.end();
        }
        text
    }
}

/// Whether a declaration is of one thing that cannot change, which a pointer to constants can.
fn is_one_constant(outermost: &[&str]) -> bool {
    let last = |wanted| outermost.iter().rposition(|word| *word == wanted);
    last("const") > last("*") && last(",").is_none() && last("(").is_none()
}
