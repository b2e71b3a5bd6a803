//! Where words and locals are defined and used.

use std::mem::discriminant;

use super::describe::effect;
use super::mention_at;
use crate::diagnostic::quoted;
use crate::ide::{Class, Document, Edit, Place, Reference, Span, Symbol};
use crate::languages::tru::syntax::truasm::{Lexer, Mention, Role, Token};

const NOT_OWN: &str = "only a word or local that the program defines can be renamed";

impl Document {
    /// The name in the definition of the word or local at `at`.
    pub fn definition(&self, at: Place) -> Option<Span> {
        self.namesakes(at).find(|mention| mention.defines).map(|mention| self.span(mention.span.clone()))
    }

    /// Each mention of the word or local at `at`, in order.
    pub fn references(&self, at: Place) -> Vec<Reference> {
        let refer =
            |mention: &Mention| Reference { span: self.span(mention.span.clone()), defines: mention.defines };
        self.namesakes(at).map(refer).collect()
    }

    /// The name at `at`, or else why it cannot be renamed.
    pub fn renameable(&self, at: Place) -> Result<Span, String> {
        let own = self.mention(at).filter(|mention| matches!(mention.role, Role::Word(_) | Role::Local(_)));
        Ok(self.span(own.ok_or(NOT_OWN)?.span.clone()))
    }

    /// The edits that give the word or local at `at` another name, or else why it cannot have that.
    pub fn rename(&self, at: Place, name: &str) -> Result<Vec<Edit>, String> {
        self.renameable(at)?;
        match Lexer::new(name).next() {
            Some((Token::Name(whole), _)) if whole == name => {}
            Some((Token::Op(_), span)) if span == (0..name.len()) => {
                return Err(format!("`{name}` is built in"));
            }
            _ => return Err(format!("{} is not a name", quoted(name))),
        }
        let (mut text, mut copied) = (String::new(), 0);
        for mention in self.namesakes(at) {
            text.extend([&self.source.text[copied..mention.span.start], name]);
            copied = mention.span.end;
        }
        text += &self.source.text[copied..];

        // Rather than list the ways in which names can clash, read the result.
        let renamed = Self::new(&text, self.language, None);
        let [before, after] = [self, &renamed].map(Self::mentions);
        let is_kept = |index: usize| {
            let (old, new) = (&before[index], after.get(index));
            matches!(old.role, Role::Unknown) || new.is_some_and(|new| means_the_same(&old.role, &new.role))
        };
        if let Some(index) = (0..before.len()).find(|&index| !is_kept(index)) {
            let line = self.lines.place(before[index].span.start).line + 1;
            return Err(format!(
                "{} is in use, so this would change the meaning of line {line}",
                quoted(name)
            ));
        }
        Ok(self
            .namesakes(at)
            .map(|mention| Edit { span: self.span(mention.span.clone()), text: name.into() })
            .collect())
    }

    /// The words and locals that the program defines, in order.
    pub fn symbols(&self) -> Vec<Symbol> {
        let Some(survey) = self.survey() else { return Vec::new() };
        let mut symbols: Vec<Symbol> = Vec::new();
        for mention in survey.mentions.iter().filter(|mention| mention.defines) {
            let (name, name_span) = (self.text(&mention.span).into(), self.span(mention.span.clone()));
            let (class, detail, children) = (Class::Local, String::new(), Vec::new());
            let mut symbol = Symbol { name, class, detail, span: name_span, name_span, children };
            if let Role::Word(id) = mention.role {
                symbol.class = Class::Word;
                // A second definition of the name is only a name.
                if let Some(definition) =
                    survey.definitions.get(id as usize).filter(|it| it.name == mention.span)
                {
                    (symbol.detail, symbol.span) =
                        (effect(self, definition), self.span(definition.span.clone()));
                }
            }
            match symbols.last_mut().filter(|outer| name_span.end <= outer.span.end) {
                Some(outer) => outer.children.push(symbol),
                None => symbols.push(symbol),
            }
        }
        symbols
    }

    fn mentions(&self) -> &[Mention] {
        self.survey().map_or(&[], |survey| &survey.mentions)
    }

    fn mention(&self, at: Place) -> Option<&Mention> {
        self.mentions().get(mention_at(self.survey()?, self.offset(at))?)
    }

    fn namesakes(&self, at: Place) -> impl Iterator<Item = &Mention> {
        let wanted = self.mention(at).map(|mention| &mention.role).filter(|role| match role {
            Role::Instruction(op) => !op.is_bracket(),
            _ => matches!(role, Role::Word(_) | Role::Local(_) | Role::Standard(_)),
        });
        self.mentions()
            .iter()
            .filter(move |mention| wanted.is_some_and(|role| means_the_same(role, &mention.role)))
    }
}

fn means_the_same(a: &Role, b: &Role) -> bool {
    match (a, b) {
        (Role::Word(a), Role::Word(b)) => a == b,
        (Role::Local(a), Role::Local(b)) => a == b,
        (Role::Standard(a), Role::Standard(b)) => a.name == b.name,
        (Role::Instruction(a), Role::Instruction(b)) => a.name() == b.name(),
        _ => discriminant(a) == discriminant(b),
    }
}
