//! Feeds the decoder, the front ends and the passes. The last byte picks the language and word size.

#![no_main]

use tru2c::{Compiler, WordBits};

#[rustfmt::skip]
const PIECES: [&str; 32] = [
    "<<<", ">>>>", "<<>", "<>>", "><<", ">><<", ">><>", "<><<", ">>><>", "><>", "<><>><>", "<><>><<", "<><>>>",
    "<><><", ">>><<", "%", "(0)", "(1)", "(-1)", "(255)", "(256)", "(4611686018427387903)", "(99999999999999999999)",
    "(0)><>", "(1)><>", "(1)><>>>><>(0)><>", "(1)>>>>", "[", ">><<[", "]", ">><<]", "(0)]",
];

#[rustfmt::skip]
const WORDS: [&str; 48] = [
    ": a", ": b", ": c", ";", "a", "b", "c", "dup", "read-integer", "1 sub", "move", "[", "]", "0 ]", "'\\n'", "\"é\"",
    "if", "else", "then", "begin", "until", "while", "repeat", "do", "loop", "i", "j", "{ x y }", "x", "to y", "( a -- b )",
    "0x1F", "flip", "0 select", "1 select", "r>", "rot", "pick", "poke", "mul", "div", "mod", "pow", "and", "xor", "shl", "shr",
    "end",
];

#[rustfmt::skip]
const STATEMENTS: [&str; 24] = [
    "x", "y", "to x", "to y", "3", "-1", "0xFFFFFFFFFFFFFFFF", "dup", "rot", "add", "lt", "min", "mul", "div", "mod", "pow",
    "and", "or", "xor", "shl", "shr", "pick", "poke", "print-integer",
];

const FORMS: [(&str, &str); 5] = [
    ("if", "then"),
    ("if x else", "then"),
    ("do i", "loop"),
    ("begin", "until"),
    ("begin x while", "repeat"),
];

/// A valid truasm program with locals and control forms.
fn valid_truasm(bytes: &[u8]) -> String {
    let mut text = "read-integer ".repeat(6) + "{ x y } ";
    let mut closers = Vec::new();
    for index in bytes.iter().map(|&byte| usize::from(byte % 32)) {
        let word = STATEMENTS.get(index).copied().or_else(|| match FORMS.get(index - STATEMENTS.len()) {
            Some(&(opener, closer)) => {
                closers.push(closer);
                Some(opener)
            }
            None => closers.pop(),
        });
        text.extend([word.unwrap_or_default(), " "]);
    }
    closers.reverse();
    text + &closers.join(" ")
}

/// Well-formed words, so that runs reach the expansion of definitions.
fn truasm_words(bytes: &[u8]) -> String {
    bytes.iter().flat_map(|&byte| [WORDS[usize::from(byte) % WORDS.len()], " "]).collect()
}

/// A valid tru program, so that most runs get past the front end. It starts with reads, so that
/// little of it runs at compile time.
fn valid_tru(bytes: &[u8]) -> String {
    let mut text = "<><><".repeat(6);
    let mut open = 0;
    for piece in bytes.iter().map(|&byte| PIECES[usize::from(byte) % PIECES.len()]) {
        if open > 0 || !piece.ends_with(']') {
            open = open + usize::from(piece.ends_with('[')) - usize::from(piece.ends_with(']'));
            text += piece;
        }
    }
    text + &">><<]".repeat(open)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_last() else { return };
    let compiler =
        Compiler::new().word_bits(if choice & 8 == 0 { WordBits::Bits64 } else { WordBits::Bits32 });
    match ["a.tru", "a.trng", "a.truth", "a.turi", "a.truasm"].get(usize::from(choice % 8)) {
        Some(name) => drop(compiler.compile(name, bytes)),
        None if choice % 8 == 5 => drop(compiler.compile("a.truasm", truasm_words(bytes))),
        None if choice % 8 == 6 => assert!(compiler.compile("a.truasm", valid_truasm(bytes)).is_ok()),
        None => assert!(compiler.compile("a.tru", valid_tru(bytes)).is_ok()),
    }
});
