//! No input makes any stage panic, in any language.

use annotate_snippets::Renderer;
use clap::ValueEnum;
use fastrand::Rng;

use super::generate;
use super::seeds::{in_parallel, seeds};
use crate::diagnostic::Diagnostics;
use crate::languages;
use crate::languages::tru::format::{Text, minify, prettify, to_truasm};
use crate::languages::tru::syntax::Spelling;
use crate::options::{Dialect, Language, Level, Options};
use crate::source::Source;

#[rustfmt::skip]
const PIECES: &[&[u8]] = &[
    b"[", b"]", b"(", b")", b"<", b">", b"-", b"#", b"%", b"\r", b"\n", b"\0", b"\x1A", b"\xFF\xFE", b"\xEF\xBB\xBF",
    b"\xE2\x82", b"\xE2\x80\xAE", b">>><<", b"(0)]", b"99999999999999999999", b":", b";", b"\"", b"'", b"\\", b"\\u{",
    b" : a ", b" a ", b" dup ", b" if ", b" else ", b" then ", b" begin ", b" while ", b" repeat ", b" until ", b" do ",
    b" loop ", b" i ", b" { ", b" } ", b" { a } ", b" to ", b" ( ", b" ) ", b" ( a\n-- # ) ", b" 0x", b" flip ", b" r> ", b" pick ",
];

fn damage(bytes: &mut Vec<u8>, rng: &mut Rng) {
    for _ in 0..rng.usize(1..6) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + rng.usize(..12));
        let replacement = match rng.u8(..4) {
            0 => vec![rng.u8(..)],
            1 => bytes[start..end].repeat(rng.usize(..40)),
            _ => rng.choice(PIECES).unwrap().to_vec(),
        };
        bytes.splice(start..if rng.bool() { start } else { end }, replacement);
    }
}

#[test]
fn damaged_sources_get_c_or_an_error() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let mut examples: Vec<_> =
        folder.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).collect();
    examples.sort();
    in_parallel(&seeds(1200), |&seed| {
        let mut rng = Rng::with_seed(seed);
        let example = rng.choice(&examples).unwrap();
        let (mut language, mut bytes) = (Language::of_path(example), std::fs::read(example).unwrap());
        if language == Language::Tru && rng.u8(..8) > 0 {
            bytes = generate::program(seed).into();
        } else if language == Language::Truasm && rng.bool() {
            bytes = super::forms::program(seed).0.into();
        } else if rng.u8(..8) == 0 {
            language = *rng.choice(Language::value_variants()).unwrap();
        }
        damage(&mut bytes, &mut rng);

        let source = Source::decode("damaged", &bytes);
        let options = Options { level: *rng.choice(Level::value_variants()).unwrap(), ..Options::default() };
        // The search for warnings runs each program, which is slow.
        let mut diagnostics = if rng.u8(..4) == 0 { Diagnostics::default() } else { Diagnostics::quiet() };
        let program = languages::parse(language, &source, &options, &mut diagnostics);
        let messages = diagnostics.render(&source, &Renderer::plain());
        let Some(program) = program else {
            return assert!(messages.lines().any(|line| line.starts_with("error")), "seed {seed}");
        };
        assert!(
            program.into_c("damaged", &options).assemble("damaged", language, &options).contains("int main(")
        );
        if language.is_tru() {
            assert_survives_rewriting(&source, Spelling::of(language), seed);
        }
    });
}

fn assert_survives_rewriting(source: &Source, spelling: Spelling, seed: u64) {
    let minified =
        |source: &Source, spelling| minify(&Text::new(source, spelling, Dialect::Spec), Dialect::Spec);
    let text = Text::new(source, spelling, Dialect::Spec);
    for (rewritten, form) in
        [(prettify(&text, Dialect::Spec), Spelling::Codes), (to_truasm(&text), Spelling::Names)]
    {
        let rewritten = Source::decode("rewritten", rewritten.as_bytes());
        assert_eq!(minified(&rewritten, form), minified(source, spelling), "seed {seed}");
    }
}
