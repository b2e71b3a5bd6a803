//! The runtime's arithmetic on any integers agrees with dashu's, whatever room the heap has.

mod operands;
mod pruning;
#[path = "../support/mod.rs"]
mod support;

use askama::Template;
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use fastrand::Rng;
use operands::number;
use support::{STRICT_C89, STRICT_C99, Sandbox, in_parallel, seeds};

const HEAP_BYTES: u64 = 1 << 22;

#[derive(Template)]
#[template(
    source = r#"{% include "runtime/platform.c" %}
{% include "runtime/heap.c" %}
{% include "runtime/sum.c" %}
{% include "runtime/product.c" %}
{% include "runtime/division.c" %}
{% include "runtime/power.c" %}
"#,
    ext = "c",
    escape = "none"
)]
struct Arithmetic {
    wide: bool,
    stack_size: Option<u64>,
    heap_size: Option<u64>,
    allocates: bool,
    literal_limbs: &'static str,
}

/// One way to compile the arithmetic.
struct Calculator {
    word_bits: usize,
    sandbox: Sandbox,
}

impl Calculator {
    fn build(word_bits: usize, flags: &str) -> Self {
        let wide = word_bits == 64;
        let heap_size = Some(HEAP_BYTES);
        let runtime = Arithmetic { wide, stack_size: None, heap_size, allocates: true, literal_limbs: "" };
        let sandbox = Sandbox::with("a.c", runtime.render().unwrap() + "\n" + include_str!("calculator.c"));
        let cc = if wide { STRICT_C99 } else { STRICT_C89 };
        sandbox.execute(&format!("{cc} -Wno-unused-function {flags} a.c -o calculator"), b"").success();
        Self { word_bits, sandbox }
    }

    /// With ample room each answer is right. With less it is right or refused.
    fn check(&self, cases: &[Case], rng: &mut Rng) {
        let mut lines = Vec::new();
        for case in cases {
            let expected = case.expected(self.word_bits);
            let sizes = case.operands.iter().chain(&expected).map(|n| n.unsigned_abs().bit_len());
            let words = sizes.sum::<usize>() / (self.word_bits - 6) + 1;
            let answer = expected.map_or("full".into(), |n| {
                let is_big = (&n).unsigned_abs().bit_len() > self.word_bits - 2;
                format!("{n}{}", if is_big { " big" } else { "" })
            });
            let [a, b, c] = &case.operands;
            let operands = format!("{a} {b} {c}");
            let ample = 10 * words + 100;
            for room in [ample, rng.usize(..2 * words + 8), rng.usize(..8 * words)] {
                lines.push((
                    format!("{} {room} {operands}\n", case.operation),
                    answer.clone(),
                    room == ample,
                ));
            }
        }
        let input: String = lines.iter().map(|(line, ..)| line.as_str()).collect();
        let output = self.sandbox.execute("./calculator", input.as_bytes()).success();
        assert_eq!(output.lines().count(), lines.len());
        for (given, (line, answer, is_ample)) in output.lines().zip(&lines) {
            assert!(given == answer || given == "full" && !is_ample, "{line}gave {given}\nnot {answer}");
        }
    }
}

/// Runs `check` with each word size, and also freestanding, where C's double word is not used.
fn on_each_machine(flags: &str, check: impl Fn(&Calculator) + Sync) {
    in_parallel(&[(64, ""), (64, "-ffreestanding"), (32, ""), (32, "-ffreestanding")], |(word_bits, own)| {
        check(&Calculator::build(*word_bits, &format!("{own} {flags}")));
    });
}

struct Case {
    operation: &'static str,
    operands: [IBig; 3],
}

const OPERATIONS: [&str; 16] = [
    "add",
    "compare",
    "multiply",
    "square",
    "quotient",
    "remainder",
    "floor",
    "modulo",
    "multiply-modulo",
    "power",
    "left",
    "right",
    "and",
    "or",
    "xor",
    "wrap",
];

impl Case {
    fn random(rng: &mut Rng, digits: usize) -> Self {
        let operation = rng.choice(OPERATIONS).unwrap();
        let [mut a, mut b, mut c] = [(); 3].map(|()| number(rng, digits));
        let length = (&a).unsigned_abs().bit_len();
        if c.is_zero() {
            c = IBig::ONE;
        }
        match operation {
            "quotient" | "remainder" | "floor" | "modulo" => {
                // A dividend next to a multiple is where a guessed digit needs correcting.
                let rests = [IBig::ZERO, IBig::ONE, IBig::NEG_ONE, &b % &c];
                if rng.bool() {
                    a = &a * &c + rng.choice(rests).unwrap();
                }
                b = c.clone();
            }
            "power" => b = rng.usize(..4 + 8 * digits / (length + 1)).into(),
            "left" | "right" => {
                let most = rng.choice([70, length + 70, 4 * digits]).unwrap();
                let count = rng.usize(..most);
                // Rounding down carries far only from just beside a multiple.
                if operation == "right" && rng.bool() {
                    a = (a << count) + rng.i8(-1..2);
                }
                b = count.into();
            }
            _ => {}
        }
        Self { operation, operands: [a, b, c] }
    }

    /// `None` is a result that no heap holds.
    fn expected(&self, word_bits: usize) -> Option<IBig> {
        let [a, b, c] = &self.operands;
        let modulo = |a: &IBig, m: &IBig| (a % m + m) % m;
        let count = usize::try_from(b).ok().filter(|&count| count < 1 << 28);
        Some(match self.operation {
            "add" => a + b,
            "compare" => (a.cmp(b) as i8).into(),
            "multiply" => a * b,
            "square" => a * a,
            "quotient" => a / b,
            "remainder" => a % b,
            "floor" => (a - modulo(a, b)) / b,
            "modulo" => modulo(a, b),
            "multiply-modulo" => modulo(&(a * b), c),
            "power" if a.unsigned_abs() <= UBig::ONE && !b.is_zero() => a.pow(2 - usize::from(b.bit(0))),
            "power" => a.pow(count?),
            "left" if a.is_zero() => IBig::ZERO,
            "left" => a << count?,
            "right" => a >> count.unwrap_or(1 << 28),
            "and" => a & b,
            "or" => a | b,
            "xor" => a ^ b,
            "wrap" => modulo(a, &(IBig::ONE << word_bits)),
            other => unreachable!("{other}"),
        })
    }
}

fn check_random(calculator: &Calculator, seed: u64, count: usize, digits: usize) {
    let mut rng = Rng::with_seed(seed);
    let cases: Vec<_> = (0..count).map(|_| Case::random(&mut rng, digits)).collect();
    calculator.check(&cases, &mut rng);
}

/// Counts and exponents that are far past any heap, on both sides of each word's limit.
fn huge_counts() -> Vec<Case> {
    let counts = [29_usize, 30, 61, 62, 200]
        .into_iter()
        .flat_map(|bits| [0_u8, 1].map(|less| (IBig::ONE << bits) - less));
    let values = [0, 1, -1, 2, -3, 1 << 70, -1_i128 << 70];
    let mut cases = Vec::new();
    for count in counts {
        for (operation, value) in ["power", "left", "right"].into_iter().flat_map(|o| values.map(|v| (o, v)))
        {
            cases.push(Case { operation, operands: [value.into(), count.clone(), IBig::ONE] });
        }
    }
    cases
}

/// Factors of all nines give each column of a product its greatest sum.
fn greatest_columns() -> Case {
    let nines = IBig::from(10).pow(18 * 1024) - IBig::ONE;
    Case { operation: "square", operands: [nines, IBig::ONE, IBig::ONE] }
}

#[test]
fn short_numbers_and_huge_counts() {
    on_each_machine("", |calculator| {
        seeds(4).into_iter().for_each(|seed| check_random(calculator, seed, 4000, 150));
        calculator.check(&huge_counts(), &mut Rng::with_seed(0));
    });
}

/// With low thresholds, short numbers take every way through the methods for long ones.
#[test]
fn long_methods_on_short_numbers() {
    on_each_machine("-DTRU_KARATSUBA_LIMBS=4 -DTRU_TRANSFORM_LIMBS=32 -DTRU_LONG_SHIFT=100", |calculator| {
        seeds(2).into_iter().for_each(|seed| check_random(calculator, seed, 1000, 1200));
    });
}

#[test]
fn long_numbers() {
    on_each_machine("", |calculator| {
        for seed in seeds(1) {
            let mut rng = Rng::with_seed(seed);
            let mut cases: Vec<_> = std::iter::repeat_with(|| Case::random(&mut rng, 40_000))
                .filter(|case| !["and", "or", "xor"].contains(&case.operation))
                .take(40)
                .collect();
            cases.push(greatest_columns());
            calculator.check(&cases, &mut rng);
        }
    });
}

/// A small heap leaves the methods for long numbers out, as on a microcontroller.
#[test]
fn simple_methods_alone() {
    on_each_machine("-DTRU_HEAP_SIZE=1000000", |calculator| {
        seeds(1).into_iter().for_each(|seed| check_random(calculator, seed, 200, 6000));
        calculator.check(&[greatest_columns()], &mut Rng::with_seed(0));
    });
}
