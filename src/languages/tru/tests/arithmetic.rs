//! Compiled arithmetic agrees with the Rust big-integer crate, at the edges of words and limbs.

use dashu_int::IBig;
use fastrand::Rng;

use super::compiled::Built;
use super::seeds::{in_parallel, seeds};
use super::{assemble, parse};
use crate::options::{Level, Options, WordBits};

/// Next to a power of two or ten, or with long runs of nines and zeros to carry through.
fn edge(rng: &mut Rng) -> IBig {
    let size = match rng.u8(..4) {
        0 => IBig::from(2).pow(*rng.choice(&[0, 15, 16, 29, 30, 31, 32, 61, 62, 63, 64, 128]).unwrap()),
        1 => IBig::from(10).pow(*rng.choice(&[4, 8, 9, 16, 18, 24, 27, 36, 54, 72]).unwrap()),
        2 => IBig::from(rng.u64(..) >> rng.u8(..64)),
        _ => {
            let run = |_| rng.choice(["0", "9", "5", "1"]).unwrap().repeat(rng.usize(1..20));
            (0..4).map(run).collect::<String>().parse().unwrap()
        }
    };
    (size + rng.i8(-2..3)) * if rng.bool() { 1 } else { -1 }
}

/// Feeds a program many pairs at each level and word size, with a heap of only a few numbers.
fn check(levels: &[Level], words: &str, pair: impl Fn(&mut Rng, &mut IBig) -> ([IBig; 2], String) + Sync) {
    let code = parse(&assemble(words));
    let settings = levels.iter().flat_map(|&level| [(level, WordBits::Bits64), (level, WordBits::Bits32)]);
    in_parallel(&Vec::from_iter(settings), |&(level, word)| {
        let built = Built::new(&code, &Options { level, word, heap_size: Some(1000), ..Options::default() });
        for seed in seeds(4) {
            let (mut rng, mut state) = (Rng::with_seed(seed), IBig::ZERO);
            let cases: Vec<_> = (0..1000).map(|_| pair(&mut rng, &mut state)).collect();
            let input: String = cases.iter().map(|([a, b], _)| format!("1 {a} {b}\n")).collect();
            let behaviour = built.run(&(input + "0"));
            assert_eq!((behaviour.error, behaviour.output.lines().count()), (None, cases.len()));
            for (line, (operands, expected)) in behaviour.output.lines().zip(&cases) {
                assert_eq!(line, expected, "{operands:?} at {level:?}, {word:?}");
            }
        }
    });
}

const EVERY_LEVEL: [Level; 3] = [Level::Plain, Level::Locals, Level::Full];
const OVER: &str = "move dup 1 select move 0 select swap";

#[test]
fn sums_and_comparisons() {
    let each =
        ["add", "sub", "gt", "eq", "sub not"].map(|op| format!("{OVER} {OVER} {op} puti 32 putc")).join(" ");
    check(&EVERY_LEVEL, &format!("geti [ geti geti {each} drop drop 10 putc geti ]"), |rng, _| {
        let a = edge(rng);
        let b = if rng.u8(..4) == 0 { &a * rng.i8(-1..2) + rng.i8(-1..2) } else { edge(rng) };
        let [greater, equal] = [a > b, a == b].map(u8::from);
        let line = format!("{} {} {greater} {equal} {equal} ", &a + &b, &a - &b);
        ([a, b], line)
    });
}

/// The inner loop reads nothing, so it stays compiled, and fills the heap with its values in locals.
#[test]
fn collection_keeps_values_that_sit_in_locals() {
    let step = "0 select dup move add 1 select move 0 select swap 1 select";
    let words = format!(
        "0 geti [ geti geti 1 select 25 dup [ {step} 1 sub dup ] drop 0 select sub add dup puti 10 putc geti ]"
    );
    check(&EVERY_LEVEL, &words, |rng, total| {
        let operands = [edge(rng), edge(rng)];
        let [a, b] = (0..25).fold(operands.clone(), |[a, b], _| [b.clone(), a + b]);
        *total += a - b;
        (operands, total.to_string())
    });
}

/// Counting to these would never end, so each result comes from a closed form.
#[test]
fn closed_forms_multiply_and_divide_at_any_size() {
    let add_factor = format!("move {OVER} add 1 select move 0 select");
    let multiply = format!("geti [ geti 0 geti dup [ {add_factor} 1 sub dup ] drop puti drop 10 putc geti ]");
    let positive = |rng: &mut Rng| dashu_int::ops::Abs::abs(edge(rng)) + 1;
    check(&[Level::Full], &multiply, |rng, _| {
        let (a, b): (IBig, IBig) = (edge(rng), positive(rng));
        let product = (&a * &b).to_string();
        ([a, b], product)
    });
    let test = format!("{OVER} {OVER} gt not");
    let count = "1 select 1 add 0 select";
    let results = "puti drop 32 putc 1 select puti 0 select 10 putc";
    let divide = format!("geti [ 0 move geti geti {test} [ {OVER} sub {count} {test} ] {results} geti ]");
    check(&[Level::Full], &divide, |rng, _| {
        let (divisor, dividend): (IBig, IBig) = (positive(rng), positive(rng));
        let line = format!("{} {}", &dividend % &divisor, &dividend / &divisor);
        ([divisor, dividend], line)
    });
}
