//! Random TRNG programs do the same compiled as interpreted.

mod support;

use fastrand::Rng;
use support::{Sandbox, in_parallel, seeds};

/// The cells that the fragments work on, from the pointer.
const WINDOW: i64 = 6;

fn walk(cells: i64) -> String {
    match cells {
        0 => String::new(),
        1.. => format!("pfw {cells} "),
        _ => format!("pbw {} ", -cells),
    }
}

fn at(cell: i64, code: &str) -> String {
    format!("{}{code} {}", walk(cell), walk(-cell))
}

/// Code that leaves the pointer where it was, mostly in the idioms that have closed forms.
fn balanced(rng: &mut Rng, depth: u32) -> String {
    let [a, b, c] = [(); 3].map(|()| rng.i64(-1..WINDOW));
    let amount = rng.u8(1..4);
    match rng.u8(..if depth == 0 { 9 } else { 14 }) {
        0 | 1 => at(a, &format!("inc {amount}")),
        2 => at(a, &format!("dec {amount}")),
        3 => at(a, &format!("setu8 {} pbw 1", rng.u8(..3))),
        4 => at(a, &format!("inc 1 lop dec 1 {}pol", at(b - a, "inc 1"))) + &at(b, "dec 1"),
        5 | 6 => {
            let spread = at(b - a, "inc 1") + &at(c - a, &format!("inc {amount}"));
            at(a, &format!("lop dec 1 {spread}pol")) + &at(b, &format!("lop dec 1 {}pol", at(a - b, "inc 1")))
        }
        7 => at(a, "inc 1 lop dec 1 pol"),
        8 => at(a, rng.choice(["wrt", "wrtu8", "rdi", "inc 250 dec 250"]).unwrap()),
        _ => {
            let body: String = (0..rng.u8(1..4)).map(|_| balanced(rng, depth - 1)).collect();
            let step =
                rng.choice(["dec 1", "dec 1", "dec 1", "dec 2", "dec 3", "setu8 0 pbw 1", "rdi"]).unwrap();
            let (before, after) = if rng.bool() { (step, "") } else { ("", step) };
            at(a, &format!("inc {} lop {before} {}{after} pol", rng.u8(..3), at(1, &body)))
        }
    }
}

fn fragment(rng: &mut Rng) -> String {
    let stride = walk(rng.i64(-3..4));
    match rng.u8(..16) {
        0 => stride,
        1 => format!("lop {}{stride}pol", balanced(rng, 1)),
        2 => format!("lop lop {stride}pol {}{}pol", balanced(rng, 0), walk(rng.i64(-2..3))),
        3 => rng.choice(["wra", "clr", "rda", "set é", "set the-quick-brown-fox pbw 19"]).unwrap().into(),
        4 => format!("wrt{}{}", rng.choice(['i', 'u']).unwrap(), 8 << rng.u8(..4)),
        5 => format!("setu64 {} pbw 8 wrtf64 wrtf32 wrti64 wrtu64 clr", rng.u64(..)),
        6 | 7 => (0..WINDOW).map(|cell| at(cell, "rdi")).collect(),
        8 => (0..WINDOW).map(|cell| at(cell, "wrt")).collect(),
        _ => balanced(rng, 2),
    }
}

/// Whether a program ends with no error, or `None` if it runs for long. It steers the generator.
fn succeeds(source: &str, input: &[u8], cells: usize) -> Option<bool> {
    let words: Vec<&str> = source.split_whitespace().collect();
    let (mut tape, mut pointer, mut next) = (vec![0_u8; cells], 0_usize, 0);
    let (mut input, mut open) = (input.iter().copied(), Vec::new());
    for _ in 0..50_000 {
        let Some(&word) = words.get(next) else {
            return Some(true);
        };
        next += 1;
        let number = || words[next].parse::<u64>().unwrap();
        let mut stored = Vec::new();
        let run = |from: usize| tape[from..].iter().take_while(|&&cell| cell != 0).count();
        match word {
            "pfw" => pointer += number() as usize,
            "pbw" => pointer = pointer.wrapping_sub(number() as usize),
            "inc" | "dec" => {
                let change = if word == "inc" { u8::checked_add } else { u8::checked_sub };
                let Some(value) = change(tape[pointer], number() as u8) else {
                    return Some(false);
                };
                tape[pointer] = value;
            }
            "lop" => open.push(next),
            "pol" if tape[pointer] != 0 => next = *open.last().unwrap(),
            "pol" => _ = open.pop(),
            "set" => stored = words[next].into(),
            "setu8" => stored = vec![number() as u8],
            "setu64" => stored = number().to_be_bytes().into(),
            "rdi" => tape[pointer] = input.next().unwrap_or(tape[pointer]),
            "rda" => stored.extend(input.by_ref().take_while(|&byte| byte != b'\n')),
            "clr" => stored = vec![0; 1 + run(pointer + 1)],
            "wra" => pointer += run(pointer),
            _ => {}
        }
        if pointer >= cells - stored.len().min(cells) {
            return Some(false);
        }
        tape[pointer..][..stored.len()].copy_from_slice(&stored);
        pointer += stored.len();
    }
    None
}

/// A program that ends on every input. Nearly all of it runs on the first; on the rest it fails
/// wherever it may.
fn program(rng: &mut Rng, inputs: &[Vec<u8>], cells: usize) -> String {
    let mut source = format!("pfw {} rdi\n", cells.min(30) / 3);
    for attempt in 0..60 {
        let longer = format!("{source}{}\n", fragment(rng));
        let outcomes: Option<Vec<bool>> =
            inputs.iter().map(|input| succeeds(&longer, input, cells)).collect();
        if outcomes.is_some_and(|outcomes| outcomes[0] || attempt > 57) {
            source = longer;
        }
    }
    source + &(-1..=WINDOW).map(|cell| at(cell, "wrt")).collect::<String>()
}

#[test]
fn compiled_matches_interpreted() {
    in_parallel(&seeds(36), |&seed| {
        let mut rng = Rng::with_seed(seed);
        let mut inputs: Vec<Vec<u8>> = vec![(0..60).map(|_| rng.u8(1..12)).collect()];
        for _ in 0..11 {
            let mut input = inputs[0].clone();
            for _ in 0..rng.u8(1..8) {
                input[rng.usize(..30)] = *rng.choice(&[0, 1, 2, 6, 50, 85, 127, 128, 254, 255]).unwrap();
            }
            inputs.push(input);
        }
        let cells = *rng.choice(&[12, 24, 100, 30_000]).unwrap();
        // After a long straight run, the loops are regions that the bytecode calls.
        let prelude = if seed % 5 < 2 { "inc 0 ".repeat(1000) } else { String::new() };
        let sandbox = Sandbox::with("random.trng", prelude + &program(&mut rng, &inputs, cells));
        let flags = ["-O2", "-O2 --word-bits 32", "-O2", "-O1", "-O2", "-O0"][seed as usize % 6];
        sandbox.assert_compiled_matches_interpreted(
            "random.trng",
            &format!("{flags} --stack-size {cells}"),
            &inputs,
        );
    });
}

/// The records in a line of input. The first two and the last two have no flag.
const RECORDS: i64 = 12;

/// A line of records of `size` cells: a flag, then cells that are always 0, or hold small values.
fn records(rng: &mut Rng, size: i64) -> Vec<u8> {
    let columns: Vec<_> =
        (0..size).map(|_| rng.choice([0..1, 0..1, 1..3, 1..3, 1..9, 0..3]).unwrap()).collect();
    let cell = |index: i64| match index % size {
        0 => u8::from((2..RECORDS - 2).contains(&(index / size))) * rng.u8(1..4),
        column => rng.u8(columns[column as usize].clone()),
    };
    (0..RECORDS * size).map(cell).chain([b'\n']).collect()
}

/// Reads a line of records, works along them, searches back and forth, and prints them.
fn sweep(rng: &mut Rng, size: i64) -> String {
    let stride = if rng.bool() { size } else { -size };
    let first = if stride > 0 { 2 - RECORDS } else { -3 } * size;
    let column = rng.i64(1..size);
    let mut part = || match rng.u8(..12) {
        // These meet the same cell in one round after another.
        0..6 => {
            let uses = ["inc 9 dec 9", "inc 9 dec 9", "inc 9 setu8 0 pbw 1", "inc 9 setu8 1 pbw 1", "inc 1"];
            at(column + size * rng.i64(-1..2), rng.choice(uses).unwrap())
        }
        kind => at(rng.i64(-3..1), &balanced(rng, u32::from(kind == 6))),
    };
    let parts = [(); 6].map(|()| part());
    let body = parts[..rng.usize(1..=6)].concat();
    let mut code = format!("pfw 40 rda {}lop {body}{}pol ", walk(first), walk(stride));
    for stride in [-stride, stride, -stride].into_iter().take(rng.usize(..4)) {
        if rng.bool() {
            code += &at(
                rng.i64(..).rem_euclid(5) * stride - rng.i64(0..2),
                rng.choice(["setu8 0 pbw 1", "inc 1"]).unwrap(),
            );
        }
        let shift = rng.choice([0, 0, 0, stride, 2 * stride, 9 * stride, -stride, 1]).unwrap();
        code += &format!("{}lop {}pol ", walk(shift), walk(stride));
    }
    code + "pbw 72 " + &"wrtu64 pfw 8 ".repeat(18)
}

#[test]
fn loops_along_records_match_interpreted() {
    let listings = std::sync::Mutex::new(String::new());
    in_parallel(&seeds(12), |&seed| {
        let mut rng = Rng::with_seed(seed);
        let size = rng.i64(2..7);
        let mut inputs: Vec<Vec<u8>> = vec![(0..10).flat_map(|_| records(&mut rng, size)).collect()];
        for _ in 0..15 {
            let mut input = inputs[0].clone();
            for _ in 0..rng.u8(1..12) {
                let place = rng.usize(..input.len());
                if input[place] != b'\n' {
                    input[place] = rng.choice([0, 1, 2, 3, 4, 5, 9, 17, 33, 65, 128, 129, 254, 255]).unwrap();
                }
            }
            inputs.push(input);
        }
        let mut source = String::from("pfw 100\n");
        while source.lines().count() <= 10 {
            let longer = format!("{source}{}\n", sweep(&mut rng, size));
            if succeeds(&longer, &inputs[0], 3000) == Some(true)
                && inputs.iter().all(|input| succeeds(&longer, input, 3000).is_some())
            {
                source = longer;
            }
        }
        let sandbox = Sandbox::with("records.trng", source);
        *listings.lock().unwrap() += &sandbox.tru2c("records.trng --emit ir", b"").success();
        let flags = format!("--stack-size 3000 --word-bits {}", 32 << (seed % 2));
        sandbox.assert_compiled_matches_interpreted("records.trng", &flags, &inputs);
    });
    let listings = listings.into_inner().unwrap();
    for sign in ["steady rounds", "hold [", "] == 0", "guess 1 <= [", "skip to"] {
        assert!(listings.contains(sign), "no program has `{sign}`");
    }
}

/// A product overflows early, so the guessed range is narrow, and the product comes from a table.
#[test]
fn steady_rounds_look_up_products() {
    let copy = |factor| {
        format!("lop dec 1 pfw 1 inc {factor} pfw 1 inc 1 pbw 2 pol pfw 2 lop dec 1 pbw 2 inc 1 pfw 2 pol")
    };
    in_parallel(&[13, 50], |&factor| {
        let round = format!("lop dec 1 pfw 1 {} pbw 3 pol pfw 2 inc 5 dec 4 pfw 2", copy(factor));
        let source = format!("rda pbw 400 lop {round} pol pbw 400 {}", "wrtu64 pfw 8 ".repeat(50));
        let sandbox = Sandbox::with("products.trng", source);
        assert!(sandbox.tru2c("products.trng -o -", b"").success().contains("(unsigned char)\""));
        let mut rng = Rng::with_seed(factor);
        let inputs = [2, 2, 3, 4, 4, 5].map(|most| {
            (0..100).flat_map(|_| [rng.u8(1..=most), rng.u8(1..=most), 0, 0]).collect::<Vec<_>>()
        });
        sandbox.assert_compiled_matches_interpreted("products.trng", "", &inputs);
    });
}

#[test]
fn steady_rounds_stop_at_either_end_of_the_tape() {
    let round = "inc 1 pfw 1 inc 2 pbw 2 inc 3 pfw 1";
    for (start, stride) in [(1, 2), (2, 2), (37, -2), (38, -2)] {
        let source = format!("rda pbw 39 {}lop {round} {}pol", walk(start), walk(stride));
        let sandbox = Sandbox::with("ends.trng", source);
        assert!(sandbox.tru2c("ends.trng --emit ir", b"").success().contains("steady rounds"));
        sandbox.assert_compiled_matches_interpreted("ends.trng", "--stack-size 40", &[[1; 39]]);
    }
}

#[test]
fn numbers_print_as_in_rust() {
    in_parallel(&seeds(2), |&seed| {
        let mut rng = Rng::with_seed(seed);
        let read: String = (0..8).map(|cell| at(cell, "rdi")).collect();
        let formats = ["f64", "f32", "i64", "u64", "i32", "u32", "i16", "i8"];
        let print = formats.map(|format| format!("wrt{format} {}", at(8, "wrt"))).concat();
        let source = format!("{}lop {read}{print}rdi pol", at(8, "inc 10"));
        // Powers of two and of ten, and their neighbours, are where the shortest digits are hardest.
        let twos = (0..4096_u64)
            .step_by(3)
            .map(|exponent| exponent << 52)
            .chain((0..512).map(|exponent| exponent << 55));
        let tens = (-324..309).map(|power| format!("1e{power}").parse::<f64>().unwrap().to_bits());
        let edges = twos
            .chain(tens)
            .flat_map(|bits| [0, 1, u64::MAX, u64::MAX << 32].map(|step| bits.wrapping_add(step)));
        let random = (0..3000).map(|round| rng.u64(..) >> if round % 4 == 0 { rng.u8(..64) } else { 0 });
        let mut input: Vec<u8> =
            edges.chain(random).flat_map(|bits| bits.to_be_bytes().into_iter().chain([1])).collect();
        *input.last_mut().unwrap() = 0;
        let flags = if seed % 2 == 0 { "" } else { "--word-bits 32" };
        Sandbox::with("numbers.trng", source).assert_compiled_matches_interpreted(
            "numbers.trng",
            flags,
            &[input],
        );
    });
}

#[test]
fn long_programs_are_split_or_left_as_bytecode() {
    let cold = "inc 3 wrt dec 2 pfw 1 ".repeat(300);
    let hot = "rdi inc 1 wrtu8 pfw 1 ".repeat(100);
    let source = format!("{cold} lop pbw 1 dec 1 {hot} pbw 100 pol {cold} lop pbw 7 pol");
    let inputs: [&[u8]; 3] = [b"", b"abc\xFF", &[254; 150]];
    Sandbox::with("long.trng", source).assert_compiled_matches_interpreted("long.trng", "", &inputs);
}

#[test]
fn a_huge_loop_ends_as_bytecode() {
    let source = format!("inc 2 lop dec 1 pfw 1 {} rdi wrt pbw 1 pol dec 1", "inc 0 ".repeat(250_000));
    let sandbox = Sandbox::with("huge.trng", source);
    assert!(sandbox.tru2c("huge.trng --emit ir", b"").success().contains("as bytecode"));
    sandbox.assert_compiled_matches_interpreted("huge.trng", "", &["ab"]);
}

#[test]
fn a_library_starts_from_a_blank_tape() {
    let sandbox = Sandbox::with("twice.trng", "pfw 2 lop inc 65 wrt pfw 1 pol dec 1");
    assert_eq!(sandbox.run_library_twice("twice.trng", ""), "A[1 1:32]A[1 1:32]");
}

#[test]
fn no_text_upsets_the_front_end() {
    let words = "pfw pbw inc dec lop pol lop pol set setf32 seti8 setu64 wrtf wra rdi # é \u{A0} 0 1 1 2 255 -1 1e9 \
                 4294967296 999999999999999999999999999999999999999999";
    let words: Vec<&str> = words.split(' ').collect();
    for seed in seeds(3000) {
        let mut rng = Rng::with_seed(seed);
        let mut source = String::new();
        for _ in 0..rng.u8(..6) {
            source += &if rng.bool() { fragment(&mut rng) } else { words[rng.usize(..words.len())].into() };
            source += rng.choice([" ", " ", " ", "\n", ""]).unwrap();
        }
        match tru2c::Compiler::new().compile("any.trng", &source) {
            Ok(compiled) => assert!(compiled.c().contains("tru_program(void)\n{"), "{source}"),
            Err(error) => assert!(error.to_string().contains("any.trng:"), "{source}"),
        }
    }
}
