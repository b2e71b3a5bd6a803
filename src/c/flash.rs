//! Marks the constants of a library that an AVR should leave in flash. It would copy them all into its
//! few KiB of RAM, as flash takes instructions of its own to read.
//!
//! The runtime reads text only through `TRU_CHAR`, so all text must be marked: every table of rows, and
//! whatever is handed to a function that reads constants. Messages are ordinary strings, as the host
//! gets them. On any other processor the marks expand to nothing.

use rustc_hash::FxHashSet;

use super::tokens::tokens;

/// The functions that take a string literal or a table of words, and read it from flash.
const READERS: [&str; 6] =
    ["tru_put_text", "tru_put_either", "tru_put_escaped", "tru_set", "tru_fill", "tru_fill_tape"];

pub fn mark(c: &str) -> String {
    let mut marks = Vec::new();
    // The names of tables and where their marks would go, and the names that readers were given.
    let (mut tables, mut read) = (Vec::new(), FxHashSet::default());
    let (mut depth, mut reader_depth, mut head) = (0, None, Vec::new());
    for token in tokens(c).filter(|token| !token.is_directive()) {
        depth += token.nesting();
        match (reader_depth, token.text) {
            (None, name) if depth > 0 && READERS.contains(&name) => reader_depth = Some(depth),
            (Some(outside), _) if depth <= outside => reader_depth = None,
            (Some(_), text) if text.starts_with('"') => {
                marks.extend([(token.start, "TRU_TEXT("), (token.end(), ")")]);
            }
            (Some(_), name) => read.extend([name]),
            _ => {}
        }
        if depth > 0 {
            continue;
        }
        match (&head[..], token.text) {
            (["static", "const", "char", _, "]", "]"], "=") => marks.push((token.start, "TRU_FLASH ")),
            (["static", "const", _, name, "]"], "=") => tables.push((*name, token.start)),
            _ => {}
        }
        head.push(token.text);
        if matches!(token.text, ";" | "}") {
            head.clear();
        }
    }
    marks
        .extend(tables.into_iter().filter(|(name, _)| read.contains(name)).map(|(_, at)| (at, "TRU_FLASH ")));
    marks.sort_by_key(|&(at, _)| at);
    let (mut marked, mut copied) = (String::with_capacity(c.len()), 0);
    for (at, mark) in marks {
        marked.extend([&c[copied..at], mark]);
        copied = at;
    }
    marked + &c[copied..]
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_and_the_tables_of_readers_are_marked() {
        let marked = r#"static const char tru_message[] = "tru_set(";
            static const char tru_rows[][TRU_ROW + 1] TRU_FLASH = {"a"};
            static const tru_word tru_indexed[] = {1};
            static const tru_word tru_copied[] TRU_FLASH = {2};
            static int tru_part(void) {
                tru_fill(&tru_stack0[tru_depth(0)], tru_copied, 1);
                return tru_put_text(TRU_TEXT(")"), 1) && tru_fail("tru_set(") && tru_indexed[0];
            }"#;
        let plain = marked.replace("TRU_FLASH ", "").replace(r#"TRU_TEXT(")")"#, r#"")""#);
        assert_eq!(super::mark(&plain), marked);
    }
}
