//! The answers.

use crate::diagnostic::Severity;

/// A place between two characters. One that is out of range means the nearest that is not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// From 0.
    pub line: u32,
    /// From 0, in UTF-16 code units, as editors and browsers count.
    pub column: u32,
}

/// A part of the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// Before its first character.
    pub start: Place,
    /// After its last.
    pub end: Place,
}

/// An error, warning or note.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    /// How much it matters.
    pub severity: Severity,
    /// A note is about the whole program, and has none.
    pub span: Option<Span>,
    /// The headline.
    pub text: String,
    /// What to say beside the span.
    pub label: Option<String>,
    /// What to do about it.
    pub help: Option<String>,
    /// Other places that bear on it, each with its label.
    pub related: Vec<(Span, String)>,
    /// A change that probably mends it.
    pub fix: Option<Edit>,
}

/// A change to the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What goes.
    pub span: Span,
    /// What takes its place.
    pub text: String,
}

/// What a word or code is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    /// The word or code.
    pub span: Span,
    /// One line of truasm, such as `over ( a b -- a b a )`.
    pub code: String,
    /// Plain text, in which backticks mark code. It may hold the author's comments.
    pub paragraphs: Vec<String>,
}

/// What may be written at a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    /// What an item replaces.
    pub span: Span,
    /// The nearest in scope come first.
    pub items: Vec<Completion>,
}

/// A word or code on offer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// Its name.
    pub label: String,
    /// What to insert, which in tru is the code.
    pub text: String,
    /// Its kind.
    pub class: Class,
    /// Its stack effect, if that is known.
    pub detail: String,
    /// What it does, as in [`Hover::paragraphs`].
    pub comment: String,
}

/// A few words to show within the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    /// Just after what it is about.
    pub at: Place,
    /// The words.
    pub text: String,
    /// The same at more length.
    pub tooltip: Option<String>,
}

/// A place where a word or local is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    /// The name.
    pub span: Span,
    /// This is its definition.
    pub defines: bool,
}

/// A word or local that the program defines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// As its definition spells it.
    pub name: String,
    /// [`Class::Word`] or [`Class::Local`].
    pub class: Class,
    /// Its stack effect, if that is known.
    pub detail: String,
    /// The whole definition.
    pub span: Span,
    /// The name in it.
    pub name_span: Span,
    /// A word's locals.
    pub children: Vec<Symbol>,
}

/// A kind of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Of either kind.
    Comment,
    /// An integer.
    Number,
    /// Text or a character, in quotes.
    Text,
    /// One of tru's instructions, other than a bracket.
    Instruction,
    /// A standard word.
    Standard,
    /// A bracket, a word of a control form, or the punctuation of a definition or of locals.
    Control,
    /// A word that the program defines.
    Word,
    /// A local.
    Local,
}
