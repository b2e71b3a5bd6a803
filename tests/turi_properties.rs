//! Turi ip ip ip on random numbers and programs: compiled code against dashu and the interpreter.

mod support;

use dashu_int::IBig;
use fastrand::Rng;
use support::{STRICT_C99, Sandbox, in_parallel, seeds};

/// Each word size, with the digits in its half limb.
const WORDS: [(usize, usize); 2] = [(64, 9), (32, 4)];

/// Reads an integer from two lines: its sign plus one, and its digits.
const READ: &str = "line join 1 - line join *";

/// Spells out a program of numbers, short names, and `[` `]` for loops.
fn assemble(text: &str) -> String {
    const NAMES: &str = "+ - * / neg mod ^ print char line dup swap join next prev save restore";
    const CODES: &str = "1 2 3 4 5 10 20 30 40 50 100 200 300 400 1000 2000 3000";
    let ips = |digits: &str| {
        let digit = |byte: u8| vec!["ip"; usize::from(byte - b'0') + 1].join(" ");
        digits.bytes().map(digit).collect::<Vec<_>>().join(", ")
    };
    let instruction =
        |word: &str| match NAMES.split(' ').zip(CODES.split(' ')).find(|&(name, _)| name == word) {
            Some((_, code)) => format!("eugh {}", ips(code)),
            None if word == "[" => "eugh eugh".into(),
            None if word == "]" => "turisha".into(),
            None => {
                let parts: Vec<_> = word.trim_start_matches('-').split('.').map(ips).collect();
                format!("turi {}{}", if word.starts_with('-') { "tura " } else { "" }, parts.join(", tura "))
            }
        };
    text.split_whitespace()
        .map(|word| format!("{} [{}]\n", instruction(word), word.replace(']', "[")))
        .collect()
}

fn as_input(value: &IBig) -> String {
    format!("{}\n{}\n", value.signum() + 1, value * value.signum())
}

/// An integer near the edge of a word, a double, a limb or a half limb.
fn edgy(random: &mut Rng, half_digits: usize, most_halves: usize) -> IBig {
    let half = IBig::from(10).pow(half_digits);
    let halves = random.usize(1..=most_halves);
    let magnitude = match random.u8(..6) {
        0 => {
            IBig::ONE
                << random.choice([0, 1, 15, 16, 29, 30, 31, 32, 52, 53, 54, 61, 62, 63, 64, 124]).unwrap()
        }
        1 => half.pow(halves),
        2 => IBig::from(random.u64(..) >> random.u32(..64)),
        _ => (0..halves).fold(IBig::ZERO, |value, _| {
            let any = IBig::from(random.u64(..)) % &half;
            let edges =
                [IBig::ZERO, IBig::ONE, &half - 1, &half - 1, &half / 2, &half / 2 - 1, any.clone(), any];
            value * &half + random.choice(edges).unwrap()
        }),
    };
    (magnitude + random.i8(-1..=1)) * if random.bool() { 1 } else { -1 }
}

fn floored(a: &IBig, b: &IBig) -> IBig {
    (a % b + b) % b
}

#[test]
fn integer_arithmetic_agrees_with_dashu() {
    // With a, b, c and e on four stacks: a + b, a - b, a * b, a mod b, (a * b + a) mod c and a ^ e.
    let (a, b, show) = ("dup", "next dup save prev restore", "print 32 char");
    let (c, e) = ("next next dup save prev prev restore", "prev dup save next restore");
    let program = assemble(&format!(
        "line join [ save {READ} next {READ} next {READ} prev prev prev {READ} next
           {a} {b} + {show} {a} {b} - {show} {a} {b} * {show} {a} {b} mod {show}
           {a} {a} {b} * + {c} mod {show} {a} {e} ^ print 10 char
           prev 0 * next next 0 * next 0 * prev prev 0 * restore + 1 - ]"
    ));
    let settings = [(200, 6, "-O2 --heap-size 4000"), (200, 12, "-O0 --heap-size 8000"), (4, 1300, "-O1")];
    let builds: Vec<_> = WORDS.iter().flat_map(|&word| settings.map(|setting| (word, setting))).collect();
    in_parallel(&builds, |&((bits, half_digits), (count, most_halves, flags))| {
        let flags = format!("{flags} --word-bits {bits}");
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for seed in seeds(5) {
            let random = &mut Rng::with_seed(seed);
            let (mut input, mut output) = (format!("{count}\n"), String::new());
            for _ in 0..count {
                let mut nonzero = || Some(edgy(random, half_digits, most_halves)).filter(|x| !x.is_zero());
                let [mut a, b, c] = [(); 3].map(|()| nonzero().unwrap_or(IBig::ONE));
                // Just short of a multiple, long division guesses too high and must add back.
                if random.u8(..3) == 0 {
                    a = &b * edgy(random, half_digits, 3) + random.i8(-1..=1);
                }
                let e = random.usize(..(2 + 150 / a.to_string().len()).max(4));
                input.extend([&a, &b, &c, &e.into()].map(as_input));
                let (product, rest) = (&a * &b, floored(&a, &b));
                let fused = floored(&(&product + &a), &c);
                output += &format!("{} {} {product} {rest} {fused} {}\n", &a + &b, &a - &b, a.pow(e));
            }
            inputs.push(input);
            outputs.push(output);
        }
        let sandbox = Sandbox::with("a.turi", &program);
        sandbox.assert_compiled_matches_interpreted("a.turi", &flags, &inputs);
        for (input, output) in inputs.iter().zip(outputs) {
            assert_eq!(sandbox.execute("./built", input.as_bytes()).success(), output, "{flags}");
        }
    });
}

/// The input that makes one operand: an integer, or an integer times a float power of two.
fn operand(random: &mut Rng, half_digits: usize) -> String {
    let (integer, scale) = match random.u8(..8) {
        0 => (random.i8(-3..=3).into(), random.bool().then(|| random.i32(-2..=1))),
        1 => (random.i32(-1100..1100).into(), random.bool().then(|| random.i32(-6..=0))),
        2 => (edgy(random, half_digits, 5), None),
        3 => (edgy(random, half_digits, 400 / half_digits), None),
        // Half way between two doubles, or next to that.
        4 => {
            ((IBig::from(random.u64(1 << 53..1 << 54) | 1) << random.usize(..975)) + random.i8(-1..=1), None)
        }
        5 => (random.i64(-1 << 53..1 << 53).into(), Some(random.i32(-1074..970))),
        _ => (random.i64(-1 << 50..1 << 53).into(), Some(random.i32(-56..-46))),
    };
    as_input(&integer) + &scale.map_or("0\n".into(), |scale| format!("1\n{}", as_input(&scale.into())))
}

#[test]
fn float_arithmetic_agrees_with_the_interpreter() {
    let read = format!("{READ} line join [ 1 + {READ} ^ 1.0 * * 0 ] +");
    let operations = ["+", "-", "*", "/", "mod", "^", "swap dup * swap ^", "+ dup * 0.5 ^"];
    // Each case has a line for each operation, to say whether it is the one.
    let choose = |operation| format!("line join [ 1 - + {operation} print 10 char 0 0 ] +");
    let choices = operations.map(choose).join(" ");
    let program = assemble(&format!("line join [ save {read} {read} {choices} restore 1 - ]"));
    let builds = [(WORDS[0], "-O2"), (WORDS[1], "-O2")];
    in_parallel(&builds, |&((bits, half_digits), level)| {
        let input = |seed| {
            let random = &mut Rng::with_seed(seed);
            let mut input = String::from("10\n");
            for _ in 0..10 {
                input += &(operand(random, half_digits) + &operand(random, half_digits));
                let chosen = random.usize(..operations.len());
                input.extend((0..operations.len()).map(|index| if index == chosen { "1\n" } else { "0\n" }));
            }
            input
        };
        let inputs: Vec<String> = seeds(120).into_iter().map(input).collect();
        let flags = format!("{level} --word-bits {bits} --heap-size 20000");
        Sandbox::with("a.turi", &program).assert_compiled_matches_interpreted("a.turi", &flags, &inputs);
    });
}

/// Writes programs that end, and that mostly keep their stacks from running out.
struct Generator {
    random: Rng,
    /// 0 for integers only, 1 to add whole floats, and 2 to add any.
    floats: u8,
}

impl Generator {
    fn pick(&mut self, choices: &str) -> String {
        let choices: Vec<&str> = choices.split('|').collect();
        choices[self.random.usize(..choices.len())].to_owned()
    }

    fn literal(&mut self) -> String {
        match self.random.u8(..24) {
            0 => self.pick("1073741823|-1073741824|4503599627370496|4611686018427387903|-2147483649"),
            1 if self.random.bool() => edgy(&mut self.random, 9, 3).to_string(),
            2 | 3 if self.floats > 0 => self.pick("1.0|2.0|-3.0|0.0|50.0"),
            4 if self.floats > 1 => self.pick("0.5|-0.0|0.1|-2.75|9007199254740992.0"),
            _ => self.random.i32(-9..60).to_string(),
        }
    }

    fn divisor(&mut self) -> String {
        self.pick("2|3|10|-7|1009|1000000007|2 31 ^|4611686018427387847|-99999999999999999999999")
    }

    /// Leaves every stack as deep as it was, and the row where it was.
    fn steady(&mut self, depth: u8) -> String {
        let (x, y, m) = (self.literal(), self.literal(), self.divisor());
        match self.random.u8(..18) {
            0 | 1 => format!("{x} {}", self.pick("+|-|*|swap -")),
            2 => format!("{x} * {y} + {m} mod"),
            3 => format!("dup * {m} mod"),
            4 => self.pick("swap|neg|save swap restore swap|next swap prev|restore swap save"),
            5 => format!("save dup restore {}", self.pick("+|-|* 9973 mod|dup * 1 + mod")),
            6 => self.pick("next dup save prev restore +|dup save prev restore - next|save next restore swap save prev restore"),
            7 => self.pick("dup print 32 char|dup 26 mod 65 + char"),
            8 => self.pick("5 mod 0 swap ^|100 mod 3 ^|0 *"),
            9 if self.floats > 0 => self.pick("dup 2 mod - 2 /|6 * -3 /|dup 10 mod - 10 /|7 mod 2 swap ^"),
            10 if self.floats > 1 => format!("{m} /"),
            11 => format!("save {} restore", self.steady(depth)),
            12 => format!("next {} prev", self.steady(depth)),
            13.. if depth > 0 => self.repeat(depth, Self::steady),
            _ => format!("{x} +"),
        }
    }

    fn unsteady(&mut self, depth: u8) -> String {
        match self.random.u8(..16) {
            0 | 1 => self.literal(),
            2 => self.pick("dup|+|print|next dup prev|prev + next"),
            3 => self.pick("next 5 6|prev 7 8|dup save next restore dup|next 1 prev prev 2 next"),
            4 if self.random.bool() => self.pick("line|line join|join"),
            5..8 if depth > 0 => self.repeat(depth, Self::unsteady),
            // The counter waits on a stack that the body does not reach, so the backup stack is free.
            8 => format!(
                "prev 3 [ next {} prev 1 - ] + next",
                self.pick("dup save|dup dup save save|restore +")
            ),
            _ => self.steady(depth),
        }
    }

    /// A loop whose counter waits on the backup stack, under a spare value.
    fn repeat(&mut self, depth: u8, part: fn(&mut Self, u8) -> String) -> String {
        let count = self.pick("0|1|2|3|5|12|dup 3 mod dup 1 mod -");
        let body: Vec<String> = (0..self.random.u8(..5)).map(|_| part(self, depth - 1)).collect();
        let body = body.join(" ");
        // A body that may leave more on the backup stack would bury the counter, so it runs just once.
        if body.contains("prev 3 [") {
            return format!("{count} [ 0 * + {body} 0 ] +");
        }
        format!("{count} [ save 1 save {body} restore + restore 1 - ] +")
    }

    fn program(&mut self) -> String {
        let mut parts = vec!["prev prev".to_owned()];
        for _ in 0..6 {
            parts.extend((0..5).map(|_| self.literal()));
            parts.push("save next".into());
        }
        parts.push(format!("prev prev prev prev {READ}"));
        for _ in 0..3 {
            let part = if self.random.bool() { Self::steady } else { Self::unsteady };
            parts.push(self.repeat(3, part));
        }
        parts.push("prev".to_owned() + &" print 32 char print 32 char restore print 10 char next".repeat(4));
        assemble(&parts.join(" "))
    }
}

#[test]
fn random_programs_do_the_same_compiled_and_interpreted() {
    in_parallel(&seeds(9), |&seed| {
        let mut generator = Generator { random: Rng::with_seed(seed), floats: (seed % 3) as u8 };
        let sandbox = Sandbox::with("a.turi", generator.program());
        let flags = format!(
            "{} --word-bits {} --heap-size {} --stack-size {}",
            generator.pick("-O0|-O1|-O2|-O2|-O2|-O2"),
            generator.pick("64|64|32"),
            generator.pick("200|600|20000|20000"),
            generator.pick("36|45|70|5000|5000|5000"),
        );
        let inputs = [0, 1, 2, 3].map(|size| {
            let first = if size == 0 { 7.into() } else { edgy(&mut generator.random, 9, size) };
            as_input(&first) + "12 é34\r\n\n0099999999999999999999999\r"
        });
        sandbox.assert_compiled_matches_interpreted("a.turi", &flags, &inputs);
    });
}

#[test]
fn the_heap_runs_out_at_the_same_instruction() {
    let growths = ["dup 99 * neg", "dup dup * swap dup neg 3 * mod", "dup 3 ^ 1 +", "dup dup + 7 -"];
    in_parallel(&seeds(8), |&seed| {
        let random = &mut Rng::with_seed(seed);
        let growth = growths[seed as usize % growths.len()];
        let program = assemble(&format!("0 {READ} [ 46 char {growth} swap dup * 1 + + ]"));
        let (bits, half_digits) = WORDS[seed as usize / growths.len() % 2];
        let flags = format!("-O1 --word-bits {bits} --heap-size {}", random.u32(1..3000));
        let inputs = [(); 12].map(|()| as_input(&(edgy(random, half_digits, 4).pow(2) + 3)));
        Sandbox::with("a.turi", program).assert_compiled_matches_interpreted("a.turi", &flags, &inputs);
    });
}

#[test]
fn any_text_compiles_or_is_refused() {
    let pieces =
        "turi |eugh |ip |ip ip |, |tura |\n|;|[|]|é|7|\0|eugh eugh\n|turisha\n|turi ip\n|eugh ip ip\n";
    let pieces: Vec<&str> = pieces.split('|').collect();
    let words: Vec<&str> =
        "1 0.5 + * mod ^ dup swap next prev save restore print line [ [ ] ]".split(' ').collect();
    for seed in seeds(1000) {
        let random = &mut Rng::with_seed(seed);
        let text: String = (0..random.u8(..12)).map(|_| *random.choice(&pieces).unwrap()).collect();
        if let Err(error) = tru2c::Compiler::new().compile("a.turi", &text) {
            assert!(error.to_string().contains("a.turi:"), "{text}");
        }
        let (mut program, mut depth) = (String::new(), 0);
        for _ in 0..random.u8(..60) {
            let word = *random.choice(&words).unwrap();
            if word != "]" || depth > 0 {
                depth = depth + usize::from(word == "[") - usize::from(word == "]");
                program.extend([word, " "]);
            }
        }
        tru2c::Compiler::new().compile("a.turi", assemble(&(program + &"] ".repeat(depth)))).unwrap();
    }
}

#[test]
fn a_library_forgets_the_stacks_of_its_last_run() {
    let host = r#"
        #include <stdio.h>
        #include "a.h"
        static long one_byte(void *context, unsigned char *bytes, size_t capacity)
        {
            return (long)fread(bytes, 1, capacity > 0, (FILE *)context);
        }
        int main(void)
        {
            int run;
            for (run = 0; run < 3; run++) printf("%d", a_run(one_byte, NULL, stdin, NULL));
            return 0;
        }
    "#;
    let sandbox = Sandbox::with("a.turi", assemble("prev prev line dup save next 1"));
    sandbox.write("host.c", host);
    sandbox.tru2c("a.turi --library a --stack-size 4", b"").success();
    sandbox.execute(&format!("{STRICT_C99} -ffreestanding a.c host.c -o host"), b"").success();
    assert_eq!(sandbox.execute("./host", b"ab\n\ncd\n").success(), "010");
}
