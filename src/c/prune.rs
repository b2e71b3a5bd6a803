//! Drops the parts of the runtime that a program does not use.
//!
//! The runtime is a series of paragraphs, each one definition: a blank line before unindented text
//! starts the next. C declares before use, so a `tru_` or `TRU_` name belongs to the paragraph that
//! first mentions it. A paragraph stays if something kept mentions one of its names, or if it
//! brings in no name at all, as `main` does.

use rustc_hash::{FxHashMap, FxHashSet};

/// The paragraphs that the `wanted` names need.
pub fn keep_used(runtime: &str, wanted: &FxHashSet<&str>) -> String {
    let paragraphs = paragraphs(runtime);
    let mut owners = FxHashMap::default();
    for (index, paragraph) in paragraphs.iter().enumerate() {
        for name in names(paragraph) {
            owners.entry(name).or_insert(index);
        }
    }
    let defining: FxHashSet<usize> = owners.values().copied().collect();
    let owners_in = |code| names(code).filter_map(|name| owners.get(name).copied());
    let mut used: FxHashSet<usize> = wanted.iter().filter_map(|name| owners.get(name).copied()).collect();
    let mut kept = Vec::new();
    for (index, paragraph) in paragraphs.iter().enumerate().rev() {
        if used.contains(&index) || !defining.contains(&index) {
            used.extend(owners_in(paragraph));
            kept.push(paragraph);
        }
    }
    kept.iter().rev().flat_map(|paragraph| [paragraph, "\n"]).collect()
}

pub fn paragraphs(text: &str) -> Vec<String> {
    let mut paragraphs: Vec<String> = Vec::new();
    let mut after_blank = false;
    for line in text.lines().map(str::trim_end) {
        match paragraphs.last_mut() {
            _ if line.is_empty() => {}
            Some(last) if !after_blank => last.extend([line, "\n"]),
            Some(last) if line.starts_with(' ') => last.extend(["\n", line, "\n"]),
            _ => paragraphs.push(format!("{line}\n")),
        }
        after_blank = line.is_empty();
    }
    paragraphs
}

/// The runtime's names in some C, outside its comments and literals.
pub fn names(code: &str) -> impl Iterator<Item = &str> {
    let bytes = code.as_bytes();
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let mut at = 0;
    std::iter::from_fn(move || {
        while let Some(&byte) = bytes.get(at) {
            let start = at;
            at += 1;
            if is_word(byte) {
                at += bytes[at..].iter().take_while(|&&byte| is_word(byte)).count();
                let word = &code[start..at];
                if word.starts_with("tru_") || word.starts_with("TRU_") {
                    return Some(word);
                }
            } else if byte == b'"' || byte == b'\'' {
                while *bytes.get(at)? != byte {
                    at += 1 + usize::from(bytes[at] == b'\\');
                }
                at += 1;
            } else if bytes[start..].starts_with(b"/*") {
                at += code[at..].find("*/")? + 2;
            }
        }
        None
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_what_is_reached_and_what_defines_nothing() {
        let runtime = "int tru_a;\n\nint tru_b;\n\n\nint tru_c()\n{\n\n    tru_a;\n}\n\nint main();\n";
        let kept = keep_used(runtime, &names("'\"'; tru_c(\"\\\"tru_b\"); /* tru_b */").collect());
        assert_eq!(kept, "int tru_a;\n\nint tru_c()\n{\n\n    tru_a;\n}\n\nint main();\n\n");
    }
}
