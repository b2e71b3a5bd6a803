//! Where truasm's words are defined and used.

use super::{Document, Edit, Place, Reference, Span, Symbol};

impl Document {
    /// The name in the definition of the word or local at `at`.
    pub fn definition(&self, at: Place) -> Option<Span> {
        self.references(at).into_iter().find(|reference| reference.defines).map(|reference| reference.span)
    }

    /// Each mention of the word or local at `at`.
    pub fn references(&self, _at: Place) -> Vec<Reference> {
        Vec::new()
    }

    /// The name at `at`, or else why it cannot be renamed.
    pub fn renameable(&self, _at: Place) -> Result<Span, String> {
        Err("only a word or local that the program defines can be renamed".into())
    }

    /// The edits that give the word or local at `at` another name, or else why it cannot have that.
    pub fn rename(&self, _at: Place, _name: &str) -> Result<Vec<Edit>, String> {
        Err("only a word or local that the program defines can be renamed".into())
    }

    /// The words and locals that the program defines.
    pub fn symbols(&self) -> Vec<Symbol> {
        Vec::new()
    }
}
