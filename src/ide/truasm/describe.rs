//! Hover and completion: what each word takes, leaves and is for.

use rustc_hash::FxHashSet;

use super::layout::opener;
use super::{hints, mention_at};
use crate::ide::instructions::{self, describe_push};
use crate::ide::{Class, Completion, Completions, Document, Hover};
use crate::languages::tru::syntax::truasm::{
    Definition, KEYWORDS, Lexer, Role, Survey, Token, WORDS, standard,
};

pub fn hover(document: &Document, survey: &Survey, offset: usize) -> Option<Hover> {
    let index = mention_at(survey, offset)?;
    let mention = &survey.mentions[index];
    let written = document.text(&mention.span);
    let (code, mut paragraphs) = match mention.role {
        Role::Instruction(op) => {
            let entry = instructions::entry(op)?;
            (format!("{} ( {} )", entry.name, entry.effect), vec![entry.description.into()])
        }
        Role::Standard(word) => (format!("{} ( {} )", word.name, word.effect), vec![word.description.into()]),
        Role::Control(keyword) => (keyword.form.into(), vec![keyword.description.into()]),
        Role::Word(id) => {
            let definition = &survey.definitions[id as usize];
            let code = format!(": {} {}", document.text(&definition.name), effect(document, definition));
            let counts =
                definition.effect.map(|(takes, leaves)| format!("It takes {takes} and leaves {leaves}."));
            let comment = Some(comment(document, survey, definition)).filter(|comment| !comment.is_empty());
            (code.trim_end().into(), comment.into_iter().chain(counts).collect())
        }
        Role::Local(_) => (
            format!("{{ {written} }}"),
            vec![format!("A local. Its name pushes it, and `to {written}` sets it.")],
        ),
        Role::Number | Role::Text => ("( -- n )".into(), vec![describe_push(&value(written)?)]),
        Role::Comment | Role::Punctuation | Role::Unknown => return None,
    };
    let may_loop = match mention.role {
        Role::Word(_) => !mention.defines,
        Role::Instruction(op) => op.is_bracket(),
        _ => matches!(mention.role, Role::Control(_)),
    };
    if may_loop {
        let opening = &survey.mentions[opener(survey, index)].span;
        paragraphs.extend(document.remarks_on(opening));
    }
    paragraphs.extend(hints::sentence(survey, &mention.span));
    Some(Hover { span: document.span(mention.span.clone()), code, paragraphs })
}

/// What a number or a character pushes, in decimal.
fn value(written: &str) -> Option<String> {
    match Lexer::new(written).next()?.0 {
        Token::Character(character) => Some(u32::from(character).to_string()),
        Token::Text(_) => None,
        _ => {
            let written = written.to_ascii_lowercase();
            let parsed =
                (written.len() < 1000).then(|| dashu_int::IBig::from_str_with_radix_prefix(&written))?;
            Some(parsed.ok()?.0.to_string())
        }
    }
}

/// The stack comment of a definition, or else one that shows what it was found to do.
pub fn effect(document: &Document, definition: &Definition) -> String {
    let values = |count: u64| if count > 6 { format!("x1..x{count} ") } else { "x ".repeat(count as usize) };
    match (&definition.stack_comment, definition.effect) {
        (Some(comment), _) => Vec::from_iter(document.text(comment).split_whitespace()).join(" "),
        (None, Some((takes, leaves))) => format!("( {}-- {})", values(takes), values(leaves)),
        (None, None) => String::new(),
    }
}

/// The comment lines just above a definition, and the comment that ends its first line.
fn comment(document: &Document, survey: &Survey, definition: &Definition) -> String {
    let above = definition.comment.as_ref().map_or("", |comment| document.text(comment));
    let line = |offset| document.lines.place(offset).line;
    let body = &survey.mentions[survey.mentions.partition_point(|it| it.span.start < definition.name.end)..];
    let on_line = body.iter().take_while(|it| line(it.span.start) == line(definition.name.start));
    // A comment after the next definition on the line is that one's.
    let mut tokens = on_line.map(|it| document.text(&it.span)).take_while(|&token| token != ":");
    let beside = tokens.find(|token| token.starts_with('#'));
    let lines = above.lines().chain(beside).map(|line| line.trim().trim_start_matches('#').trim());
    Vec::from_iter(lines.filter(|line| !line.is_empty())).join(" ")
}

pub fn completions(document: &Document, survey: &Survey, offset: usize) -> Option<Completions> {
    let mut before = survey.mentions[..survey.mentions.partition_point(|it| it.span.start < offset)]
        .iter()
        .rev()
        .peekable();
    let is_bracket = |text| matches!(text, "[" | "]" | ":" | ";");
    let typed = before.next_if(|last| offset <= last.span.end && !is_bracket(document.text(&last.span)));
    let previous = before.next();
    let is_free_text =
        typed.is_some_and(|typed| typed.defines || matches!(typed.role, Role::Comment | Role::Text));
    let is_number = typed.is_some_and(|typed| matches!(typed.role, Role::Number));
    let line = document.source.text[..offset].rsplit('\n').next().unwrap_or_default();
    let is_in_open_quote =
        Lexer::new(line).last().is_some_and(|(token, _)| matches!(token, Token::Invalid(_)));
    // `2` may be the start of `2dup`, but an editor would then turn a number into that word on Enter.
    if is_free_text
        || is_number
        || is_in_open_quote
        || previous.is_some_and(|it| document.text(&it.span) == ":")
    {
        return None;
    }

    let item = |label: &str, class, detail: String, comment: &str| Completion {
        label: label.into(),
        text: label.into(),
        class,
        detail,
        comment: comment.into(),
    };
    let in_scope =
        survey.locals.iter().rev().filter(|local| local.scope.start <= offset && offset <= local.scope.end);
    let mut items: Vec<_> =
        in_scope.map(|local| item(document.text(&local.name), Class::Local, "local".into(), "")).collect();
    if !previous.is_some_and(|it| matches!(it.role, Role::Control(keyword) if keyword.name == "to")) {
        // A word cannot use itself.
        let others = survey.definitions.iter().filter(|it| !(it.span.start < offset && offset < it.span.end));
        items.extend(others.map(|definition| {
            let name = document.text(&definition.name);
            item(name, Class::Word, effect(document, definition), &comment(document, survey, definition))
        }));
        let entries =
            WORDS.iter().filter(|(_, op)| !op.is_bracket()).filter_map(|&(_, op)| instructions::entry(op));
        items.extend(
            entries.map(|it| item(it.name, Class::Instruction, format!("( {} )", it.effect), it.description)),
        );
        items.extend(
            standard::all()
                .map(|it| item(it.name, Class::Standard, format!("( {} )", it.effect), it.description)),
        );
        items.extend(KEYWORDS.iter().map(|it| item(it.name, Class::Control, it.form.into(), it.description)));
    }
    let mut seen = FxHashSet::default();
    items.retain(|item| seen.insert(item.label.to_lowercase()));
    Some(Completions { span: document.span(typed.map_or(offset, |typed| typed.span.start)..offset), items })
}
