//! Finds the source line of each line of C or IR, from the positions that both give their readers.

/// A line that names no position goes with the one before it, until the code leaves the margin again.
pub fn of_c(program: &str) -> Vec<Option<u32>> {
    let mut current = None;
    let origin = |line: &str| {
        current = named_in_c(line.trim()).or(current).filter(|_| line.starts_with(' '));
        // This belongs to its loop, though the statements before it have other lines.
        current.map(|current| argument(line, "TRU_REPEAT(").and_then(of_label).unwrap_or(current))
    };
    program.lines().map(origin).collect()
}

/// A statement starts with its position, and a line that only continues one has none.
pub fn of_ir(listing: &str) -> Vec<Option<u32>> {
    listing.lines().map(|line| of_position(line.split_whitespace().next()?)).collect()
}

fn named_in_c(line: &str) -> Option<u32> {
    let comment = line.strip_suffix(" */").and_then(|line| line.rsplit_once("/* "));
    let (code, comment) = comment.map_or((line, ""), |(code, comment)| (code.trim_end(), comment));
    let in_comment = comment.strip_prefix("line ").map_or_else(|| of_position(comment), from_one);
    in_comment.or_else(|| of_label(code.strip_suffix(':')?)).or_else(|| of_attempt(code))
}

/// `TRU_TRY(call, LINE, COLUMN);`, which blames that position if the call fails.
fn of_attempt(code: &str) -> Option<u32> {
    let call = ["TRU_TRY(", "TRU_READ_BIT("].into_iter().find_map(|name| argument(code, name))?;
    from_one(call.rsplit(", ").nth(1)?)
}

/// What stands between the parentheses of the call that ends a statement.
fn argument<'a>(code: &'a str, call: &str) -> Option<&'a str> {
    Some(code.split_once(call)?.1.rsplit_once(");")?.0)
}

/// `loop_LINE_COLUMN`
fn of_label(label: &str) -> Option<u32> {
    from_one(label.strip_prefix("loop_")?.split('_').next()?)
}

/// `LINE:COLUMN`
fn of_position(position: &str) -> Option<u32> {
    let (line, column) = position.split_once(':')?;
    from_one(column).and(from_one(line))
}

fn from_one(digits: &str) -> Option<u32> {
    digits.parse::<u32>().ok()?.checked_sub(1)
}
