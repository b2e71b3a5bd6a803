//! Turns the answers of [`crate::ide`] into the protocol's types.

use lsp_types::{
    CompletionItem, CompletionItemKind, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity,
    DocumentSymbol, Documentation, HoverContents, InlayHint, InlayHintKind, Location, MarkupContent,
    MarkupKind, Position, Range, SemanticToken, SemanticTokens, SymbolKind, TextEdit,
};

use super::capabilities::Client;
use super::files::Snapshot;
use crate::diagnostic::Severity;
use crate::ide::{Class, Completions, Hint, Hover, Message, Place, Span, Symbol};

/// A standard word is a function from the default library.
pub const TOKEN_TYPES: [(Class, &str); 7] = [
    (Class::Word, "function"),
    (Class::Comment, "comment"),
    (Class::Number, "number"),
    (Class::Text, "string"),
    (Class::Instruction, "macro"),
    (Class::Control, "keyword"),
    (Class::Local, "variable"),
];

pub fn place(position: Position) -> Place {
    Place { line: position.line, column: position.character }
}

fn position(place: Place) -> Position {
    Position::new(place.line, place.column)
}

pub fn range(span: Span) -> Range {
    Range::new(position(span.start), position(span.end))
}

pub fn diagnostics(file: &Snapshot) -> Vec<Diagnostic> {
    file.messages().iter().map(|message| diagnostic(file, message)).collect()
}

pub fn diagnostic(file: &Snapshot, message: &Message) -> Diagnostic {
    let help = message.help.as_ref().map(|help| format!("help: {help}"));
    let lines = [Some(message.text.as_str()), message.label.as_deref(), help.as_deref()];
    let related = message.related.iter().map(|(span, label)| DiagnosticRelatedInformation {
        location: Location::new(file.uri.clone(), range(*span)),
        message: label.clone(),
    });
    Diagnostic {
        range: range(message.span.unwrap_or_default()),
        severity: Some(match message.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            _ => DiagnosticSeverity::INFORMATION,
        }),
        source: Some("tru2c".into()),
        message: Vec::from_iter(lines.into_iter().flatten()).join("\n"),
        related_information: (!message.related.is_empty()).then(|| related.collect()),
        ..Diagnostic::default()
    }
}

pub fn hover(hover: Hover, client: Client) -> lsp_types::Hover {
    let (kind, value) = if client.reads_markdown {
        let fence = if hover.code.contains("```") { "~~~" } else { "```" };
        let paragraphs: String =
            hover.paragraphs.iter().map(|text| format!("\n\n{}", markdown(text))).collect();
        (MarkupKind::Markdown, format!("{fence}truasm\n{}\n{fence}{paragraphs}", hover.code))
    } else {
        (MarkupKind::PlainText, [vec![hover.code], hover.paragraphs].concat().join("\n\n"))
    };
    lsp_types::Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value }),
        range: Some(range(hover.span)),
    }
}

/// A comment stays text: `a*b*c` is not emphasis, and nothing in it is a link, an image or HTML.
fn markdown(paragraph: &str) -> String {
    let escape = |text: &str| -> String {
        let escaped =
            |character| "\\`*_[]<>#~|&".contains(character).then_some('\\').into_iter().chain([character]);
        text.chars().flat_map(escaped).collect()
    };
    let parts: Vec<&str> = paragraph.split('`').collect();
    if parts.len().is_multiple_of(2) || paragraph.contains("``") {
        return escape(paragraph);
    }
    let written =
        |(index, part): (usize, &&str)| if index % 2 == 1 { format!("`{part}`") } else { escape(part) };
    parts.iter().enumerate().map(written).collect()
}

pub fn completions(found: Completions) -> Vec<CompletionItem> {
    let items = found.items.into_iter().enumerate().map(|(rank, item)| CompletionItem {
        label: item.label,
        kind: Some(match item.class {
            Class::Local => CompletionItemKind::VARIABLE,
            Class::Control => CompletionItemKind::KEYWORD,
            Class::Instruction => CompletionItemKind::OPERATOR,
            _ => CompletionItemKind::FUNCTION,
        }),
        detail: Some(item.detail).filter(|detail| !detail.is_empty()),
        documentation: (!item.comment.is_empty()).then_some(Documentation::String(item.comment)),
        sort_text: Some(format!("{rank:07}")),
        text_edit: Some(TextEdit::new(range(found.span), item.text).into()),
        ..CompletionItem::default()
    });
    items.collect()
}

pub fn hint(hint: Hint) -> InlayHint {
    InlayHint {
        position: position(hint.at),
        label: hint.text.into(),
        kind: Some(InlayHintKind::TYPE),
        text_edits: None,
        tooltip: hint.tooltip.map(Into::into),
        padding_left: Some(true),
        padding_right: None,
        data: None,
    }
}

pub fn symbol(found: Symbol) -> DocumentSymbol {
    #[expect(deprecated, reason = "the field `deprecated` has to be given")]
    DocumentSymbol {
        name: found.name,
        detail: Some(found.detail).filter(|detail| !detail.is_empty()),
        kind: if found.class == Class::Local { SymbolKind::VARIABLE } else { SymbolKind::FUNCTION },
        tags: None,
        deprecated: None,
        range: range(found.span),
        selection_range: range(found.name_span),
        children: Some(found.children.into_iter().map(symbol).collect()),
    }
}

pub fn tokens(highlights: &[(Span, Class)]) -> SemanticTokens {
    let mut previous = Place::default();
    let data = highlights.iter().map(|&(Span { start, end }, class)| {
        let before = std::mem::replace(&mut previous, start);
        SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.column - if start.line == before.line { before.column } else { 0 },
            length: end.column - start.column,
            token_type: TOKEN_TYPES.iter().position(|(known, _)| *known == class).unwrap_or(0) as u32,
            token_modifiers_bitset: u32::from(class == Class::Standard),
        }
    });
    SemanticTokens { result_id: None, data: data.collect() }
}

/// The edits that turn `old` into `new`, with the line ends and the byte-order mark of `old`. Where the lines pair
/// up, only those that differ are touched, so that the cursor stays where it is.
pub fn replacement(old: &str, new: &str) -> Vec<TextEdit> {
    let new = if old.starts_with('\u{FEFF}') { format!("\u{FEFF}{new}") } else { new.into() };
    let ending = ["\r\n", "\r"].into_iter().find(|ending| old.contains(ending)).unwrap_or("\n");
    let old = old.replace("\r\n", "\n").replace('\r', "\n");
    let [old, new] = [&old, &new].map(|text| Vec::from_iter(text.split('\n')));
    let end_of = |line: usize| Position::new(line as u32, old[line].encode_utf16().count() as u32);
    let edit = |first: usize, last: usize, lines: &[&str]| {
        TextEdit::new(Range::new(Position::new(first as u32, 0), end_of(last)), lines.join(ending))
    };
    if old.len() == new.len() {
        let changed = (0..old.len()).filter(|&line| old[line] != new[line]);
        return changed.map(|line| edit(line, line, &new[line..=line])).collect();
    }
    let most = old.len().min(new.len()) - 1;
    let head = old.iter().zip(&new).take(most).take_while(|(old, new)| old == new).count();
    let tail =
        old.iter().rev().zip(new.iter().rev()).take(most - head).take_while(|(old, new)| old == new).count();
    vec![edit(head, old.len() - tail - 1, &new[head..new.len() - tail])]
}
