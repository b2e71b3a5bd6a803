//! Formats truasm by indenting its lines. It changes only blanks at their ends, so it is safe beside errors.
//!
//! Where lines break, and the gaps that group words into phrases, are the author's.

use crate::ide::Document;
use crate::languages::tru::syntax::truasm::{Mention, Role, Survey};
use crate::source::is_blank;

const INDENT: &str = "  ";
/// Deeper lines are indented no further, so that the text stays linear in size.
const MOST_INDENT: usize = 32;

/// How many forms some words close, and how many they then leave open.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Nesting {
    closes: usize,
    opens: usize,
}

impl Nesting {
    /// Of a bracket or a control word.
    fn of(role: &Role) -> Self {
        let (closes, opens) = match role {
            Role::Instruction(op) => (op.closes().is_some(), op.opens().is_some()),
            Role::Control(keyword) => (
                matches!(keyword.name, "else" | "then" | "while" | "repeat" | "until" | "loop"),
                matches!(keyword.name, "if" | "else" | "begin" | "while" | "do"),
            ),
            _ => (false, false),
        };
        Self { closes: closes.into(), opens: opens.into() }
    }

    fn then(self, next: Self) -> Self {
        let matched = self.opens.min(next.closes);
        Self {
            closes: self.closes.saturating_add(next.closes - matched),
            opens: next.opens.saturating_add(self.opens - matched),
        }
    }
}

/// The index of the token that opens the form which the one at `index` continues or closes. Otherwise `index`.
pub fn opener(survey: &Survey, index: usize) -> usize {
    let mut since = Nesting { closes: Nesting::of(&survey.mentions[index].role).closes, opens: 0 };
    if since.closes == 0 {
        return index;
    }
    let is_in_same_definition =
        |&earlier: &usize| !matches!(survey.mentions[earlier].role, Role::Punctuation);
    let opens_it = |&earlier: &usize| {
        since = Nesting::of(&survey.mentions[earlier].role).then(since);
        since.closes == 0
    };
    (0..index).rev().take_while(is_in_same_definition).find(opens_it).unwrap_or(index)
}

/// What each of the program's own words does to the nesting, as `: then 0 ] ;` closes a form.
struct Words(Vec<Nesting>);

impl Words {
    /// The second round settles the words that are used before their definitions.
    fn new(survey: &Survey) -> Self {
        let mut words = Self(vec![Nesting::default(); survey.definitions.len()]);
        let mut order = Vec::from_iter(survey.definitions.iter().enumerate());
        order.sort_by_key(|(_, definition)| definition.span.start);
        for &(id, definition) in order.iter().chain(&order) {
            let before = |offset| survey.mentions.partition_point(|mention| mention.span.start < offset);
            words.0[id] =
                words.of(&survey.mentions[before(definition.span.start)..before(definition.span.end)]);
        }
        words
    }

    fn of(&self, mentions: &[Mention]) -> Nesting {
        let of_one = |mention: &Mention| match mention.role {
            Role::Word(id) if !mention.defines => self.0[id as usize],
            _ => Nesting::of(&mention.role),
        };
        mentions.iter().map(of_one).fold(Nesting::default(), Nesting::then)
    }
}

/// How many forms are open.
#[derive(Clone, Copy, Default)]
struct Level {
    main: usize,
    /// Within the definition that is open, if one is.
    definition: Option<usize>,
}

impl Level {
    fn indent(self) -> usize {
        self.definition
            .map_or(self.main, |open| open.saturating_add(1).saturating_add(self.main))
            .min(MOST_INDENT)
    }

    /// Passes a token, and gives the least indent on the way.
    fn pass(&mut self, written: &str, nesting: Nesting) -> usize {
        if matches!(written, ":" | ";") {
            self.definition = None;
            return std::mem::replace(self, Self { definition: (written == ":").then_some(0), ..*self })
                .indent();
        }
        let change = |level: &mut Self, change: &dyn Fn(usize) -> usize| {
            let open = level.definition.as_mut().unwrap_or(&mut level.main);
            *open = change(*open);
        };
        change(self, &|open| open.saturating_sub(nesting.closes));
        let least = self.indent();
        change(self, &|open| open.saturating_add(nesting.opens));
        least
    }
}

pub fn format(document: &Document, survey: &Survey) -> String {
    let words = Words::new(survey);
    let (mut page, mut level) = (String::new(), Level::default());
    let (mut rest, mut start) = (&survey.mentions[..], 0);
    let (mut token_end, mut follows_blank) = (0, false);
    // Where the last line's `#` stood, if it followed code or went on from one that did.
    let mut margin = None;
    for line in document.source.text.split('\n') {
        let line_start = start;
        start += line.len() + 1;
        let mentions;
        (mentions, rest) = rest.split_at(rest.partition_point(|mention| mention.span.start < start));
        let trimmed = line.trim_matches(is_blank);
        let own_indent = line.chars().take_while(|&character| is_blank(character)).count();
        let comment = mentions.last().filter(|last| document.text(&last.span).starts_with('#'));
        let column = comment.map(|comment| line[..comment.span.start - line_start].chars().count());
        let goes_on = token_end > line_start || margin == Some(own_indent) && column == margin;
        margin = column.filter(|&column| goes_on || column > own_indent);
        token_end = mentions.last().map_or(token_end, |last| last.span.end);

        let (mut inner, mut outer) = (level.indent(), level.indent());
        for (index, mention) in mentions.iter().enumerate() {
            let written = document.text(&mention.span);
            let least = level.pass(written, words.of(std::slice::from_ref(mention)));
            inner = if index == 0 { least } else { inner };
            outer = if index == 0 || written != ";" { outer.min(least) } else { outer };
        }
        // A line that ends a form may be its last line of work or its test, as `dup ]` is. The author knows which.
        let indent = if own_indent <= outer * INDENT.len() { outer } else { inner };

        if trimmed.is_empty() && !goes_on {
            follows_blank = !page.is_empty();
            continue;
        }
        page.extend(std::mem::take(&mut follows_blank).then_some('\n'));
        match goes_on {
            true => page += line.trim_end_matches(is_blank),
            false => page.extend(std::iter::repeat_n(INDENT, indent).chain([trimmed])),
        }
        page.push('\n');
    }
    page
}
