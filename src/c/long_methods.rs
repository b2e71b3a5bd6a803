//! Keeps the methods for long numbers out of programs that cannot use them.
//!
//! They stand under `#ifdef TRU_HAS_LONG_METHODS`, as only the C compiler may know that the heap or
//! `int` is too small for them. What they alone reach must then go under the same condition.

use rustc_hash::FxHashSet;

use super::prune;

const SWITCH: &str = "TRU_HAS_LONG_METHODS";
/// The same bound as in `templates/runtime/sum.c`.
const LEAST_HEAP: u64 = 1 << 20;

/// These take linear time by the simple method if their second operand is a word.
const LINEAR_BY_WORD: [&str; 8] = [
    "tru_product",
    "tru_times",
    "tru_divide",
    "tru_quotient",
    "tru_remainder",
    "tru_modulo",
    "tru_floor_quotient",
    "tru_floor_remainder",
];

/// As [`prune::keep_used`], for a `program` that mentions the `wanted` names.
pub fn keep_used(runtime: &str, wanted: &FxHashSet<&str>, program: &str, heap_size: Option<u64>) -> String {
    let has_switch = |c: &str| prune::names(c).any(|name| name == SWITCH);
    let full = prune::keep_used(runtime, wanted);
    if !has_switch(&full) {
        return full;
    }
    let short = prune::keep_used(&switched_off(&full), wanted);
    let is_linear = |name: &str| LINEAR_BY_WORD.contains(&name) && is_always_by_word(program, name);
    let others = wanted.iter().copied().filter(|name| !is_linear(name)).collect();
    if heap_size.is_some_and(|bytes| bytes < LEAST_HEAP) || !has_switch(&prune::keep_used(&full, &others)) {
        return short;
    }
    let guarded = |paragraph: String| {
        if paragraph.contains("static ") && !short.contains(&switched_off(&paragraph)) {
            format!("#ifdef {SWITCH}\n{paragraph}#endif\n\n")
        } else {
            paragraph + "\n"
        }
    };
    prune::paragraphs(&full).into_iter().map(guarded).collect()
}

/// Whether each call of `name` has a literal as its second argument.
fn is_always_by_word(program: &str, name: &str) -> bool {
    program.split(&format!("{name}(")).skip(1).all(|call| {
        let second = call.split([',', ')']).nth(1).unwrap_or_default();
        second.trim_start_matches([' ', '-']).starts_with(|first: char| first.is_ascii_digit())
    })
}

/// The C without the lines that stand under the switch.
fn switched_off(c: &str) -> String {
    let mut depth = 0;
    let is_kept = |line: &&str| {
        let is_inside = depth > 0 || line.strip_prefix("#ifdef ").map(str::trim_end) == Some(SWITCH);
        if is_inside {
            depth += i32::from(line.starts_with("#if")) - i32::from(line.starts_with("#endif"));
        }
        !is_inside
    };
    c.split_inclusive('\n').filter(is_kept).collect()
}
