//! Answers about truasm. They rest on the parser's survey, which goes on after an error.

mod describe;
mod hints;
mod layout;
mod names;

use std::ops::Range;

pub use describe::{completions, hover};
pub use hints::hints;
pub use layout::format;

use super::{Class, Document};
use crate::languages::tru::syntax::truasm::{self, Role, Survey};

impl Document {
    /// `None` unless this is truasm.
    pub(super) fn survey(&self) -> Option<&Survey> {
        let survey = || self.survey.get_or_init(|| truasm::survey(&self.source));
        (self.language == crate::Language::Truasm).then(survey)
    }

    fn text(&self, bytes: &Range<usize>) -> &str {
        &self.source.text[bytes.clone()]
    }
}

/// The index of the token at a cursor, which may stand just after it. A name counts before a `;` that touches it.
fn mention_at(survey: &Survey, offset: usize) -> Option<usize> {
    let from = survey.mentions.partition_point(|mention| mention.span.end < offset);
    let touching =
        (from..survey.mentions.len()).take_while(|&index| survey.mentions[index].span.start <= offset);
    touching.max_by_key(|&index| !matches!(survey.mentions[index].role, Role::Punctuation | Role::Comment))
}

fn class(role: &Role) -> Option<Class> {
    Some(match role {
        Role::Instruction(op) if !op.is_bracket() => Class::Instruction,
        Role::Instruction(_) | Role::Control(_) | Role::Punctuation => Class::Control,
        Role::Standard(_) => Class::Standard,
        Role::Number => Class::Number,
        Role::Text => Class::Text,
        Role::Comment => Class::Comment,
        Role::Word(_) => Class::Word,
        Role::Local(_) => Class::Local,
        Role::Unknown => return None,
    })
}

pub fn classes(survey: &Survey) -> Vec<(Range<usize>, Class)> {
    survey.mentions.iter().filter_map(|mention| Some((mention.span.clone(), class(&mention.role)?))).collect()
}
