//! Random Truth circuits do the same compiled as interpreted.

mod support;

use std::fmt::Write;

use fastrand::Rng;
use support::{Sandbox, in_parallel, seeds};

const COPY: &str = "0011";

/// Mostly tables that pass a change on, so that distant cells show in the output.
fn table(rng: &mut Rng) -> String {
    match rng.u8(..6) {
        0 | 1 => rng.choice(["0110", "1001"]).unwrap().into(),
        2 => rng.choice([COPY, "0101", "1100", "1010"]).unwrap().into(),
        _ => format!("{:04b}", rng.u8(..16)),
    }
}

/// A circuit of about `size` cells, in regular and tangled stretches. A timer sees that it stops.
fn circuit(rng: &mut Rng, size: usize) -> String {
    let mut source = String::new();
    let mut cell = 5;
    while cell < size {
        let any = |rng: &mut Rng| if rng.u8(..4) == 0 { rng.usize(..5) } else { rng.usize(..size) };
        let (period, shared) = (rng.usize(1..4), any(rng));
        let is_regular = rng.u8(..3) > 0;
        let pattern: Vec<_> =
            (0..period).map(|_| (table(rng), rng.isize(-4..4), rng.isize(-70..70))).collect();
        for (table_of_pattern, near, far) in pattern.iter().cycle().take(rng.usize(1..90).min(size - cell)) {
            let step = |distance: isize| cell.saturating_add_signed(distance).min(size - 1);
            let rest = match rng.u8(..20) {
                0 => String::new(),
                1 => format!("{} {} ?", table(rng), any(rng)),
                _ if !is_regular => format!("{} {} {}", table(rng), any(rng), any(rng)),
                _ if far % 3 == 0 => format!("{table_of_pattern} {} {shared}", step(*near)),
                _ => format!("{table_of_pattern} {} {}", step(*near), step(*far)),
            };
            writeln!(source, "{cell}: i: {} {rest}", rng.u8(..2)).unwrap();
            cell += 1;
        }
    }

    // The output is the parity of many cells.
    let taps = rng.usize(1..size / 2);
    for tap in 0..taps {
        writeln!(source, "0110 {} {}", if tap == 0 { "4" } else { "-1" }, rng.usize(..size)).unwrap();
    }
    writeln!(source, "2: 0110 {} {}", size + taps - 1, rng.usize(..size)).unwrap();
    for port in [1, 3, 4] {
        match rng.u8(..8) {
            0 if port > 1 => {}
            0..4 => writeln!(source, "{port}: i: 1").unwrap(),
            _ => writeln!(source, "{port}: {} {} {}", table(rng), rng.usize(..size), rng.usize(..size))
                .unwrap(),
        }
    }
    // A 1 runs down a chain to cell 0.
    let ticks = rng.usize(20..if size < 40 { 40 } else { 300 });
    writeln!(source, "0: {COPY} {}\n1000000: i: 1", 1_000_000 + ticks).unwrap();
    source + &format!("{COPY} -1\n").repeat(ticks)
}

#[test]
fn compiled_matches_interpreted() {
    in_parallel(&seeds(30), |&seed| {
        let mut rng = Rng::with_seed(seed);
        let size = *rng.choice(&[8, 30, 100, 250, 600]).unwrap();
        let sandbox = Sandbox::with("random.truth", circuit(&mut rng, size));
        let level = ["-O2", "-O2 --word-bits 32", "-O2", "-O1", "-O0"][seed as usize % 5];
        let packed = rng.bool();
        let mut inputs = vec![Vec::new()];
        for length in [3, 40, 400, 400] {
            let byte = |_| if packed { rng.u8(..) } else { *rng.choice(b"01010101 \n").unwrap() };
            inputs.push((0..length).map(byte).collect());
        }
        inputs[2].push(b'2');
        let flags = format!("{level} --bits {}", if packed { "packed" } else { "text" });
        sandbox.assert_compiled_matches_interpreted("random.truth", &flags, &inputs);
    });
}

#[test]
fn a_library_starts_from_the_initial_values() {
    let sandbox = Sandbox::with("twice.truth", "0: 1111\n1: i: 1\n2: 1111\n");
    for level in ["-O0", "-O2"] {
        let flags = format!("{level} --bits packed");
        assert_eq!(sandbox.run_library_twice("twice.truth", &flags), "@[0 0:0]@[0 0:0]");
    }
}

#[test]
fn no_text_upsets_the_front_end() {
    let words = "Cell i initial : : 5: 6: i: 0 1 ? 0110 1?00 011 +1 -1 -9 +0 4 + # é \u{A0} \n \n \n \
                 18446744073709551615 18446744073709551615: 18446744073709551616";
    let words: Vec<&str> = words.split(' ').collect();
    for seed in seeds(3000) {
        let mut rng = Rng::with_seed(seed);
        let mut source = String::new();
        for _ in 0..rng.u8(..10) {
            source.extend([words[rng.usize(..words.len())], rng.choice([" ", " ", "\n", ""]).unwrap()]);
        }
        match tru2c::Compiler::new().compile("any.truth", &source) {
            Ok(compiled) => assert!(compiled.c().contains("tru_program(void)\n{"), "{source}"),
            Err(error) => assert!(error.to_string().contains("any.truth:"), "{source}"),
        }
    }
}
