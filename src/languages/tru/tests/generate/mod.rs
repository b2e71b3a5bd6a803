//! Random tru programs, biased towards what the optimiser cares about.

mod arrays;
mod divisions;
mod flags;
mod growth;
mod limits;
mod markers;
mod tape;
mod variables;
mod words;

use fastrand::Rng;

use super::assemble;
pub use limits::long_numbers;

/// A seed's remainder by this picks the kind of program.
const KINDS: u64 = 17;
const LONG_NUMBERS: u64 = 15;

pub struct Generator {
    rng: Rng,
    /// The program so far, in the words that `assemble` takes.
    words: String,
    variables: usize,
    /// Values above the variables.
    temporaries: usize,
    /// The stack that holds the variables.
    home: usize,
    /// Whether any value may come from `read integer` or lie near a word's limit.
    wild: bool,
    has_array: bool,
    uses_words: bool,
}

pub fn program(seed: u64) -> String {
    assemble(&words(seed))
}

pub fn program_of_long_numbers(seed: u64) -> String {
    program(seed * KINDS + if seed.is_multiple_of(4) { 0 } else { LONG_NUMBERS })
}

/// The same program, in the words that `assemble` takes.
pub fn words(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let (variables, home, wild) = (rng.usize(2..7), rng.usize(..2), rng.u8(..3) > 0);
    let mut generator = Generator {
        rng,
        words: String::new(),
        variables,
        temporaries: 0,
        home,
        wild,
        has_array: false,
        uses_words: false,
    };
    match seed % KINDS {
        11..=13 => {
            generator.uses_words = true;
            generator.with_variables(seed % KINDS > 11);
        }
        14 if generator.rng.u8(..3) == 0 => generator.with_counter_at_its_limit(),
        14 if generator.rng.bool() => generator.with_cells_at_their_limit(),
        LONG_NUMBERS => generator.with_long_numbers(),
        16 => {
            generator.uses_words = true;
            generator.soup();
        }
        0 | 1 => generator.with_variables(false),
        10 if generator.rng.u8(..3) == 0 => generator.with_flags(),
        10 => generator.with_growth(),
        8 | 9 => generator.with_variables(true),
        3 | 4 => generator.with_tape(),
        2 => generator.with_markers(),
        5 if generator.rng.u8(..3) == 0 => generator.with_repeated_fetch(),
        5 => generator.with_array(),
        6 => generator.with_list(),
        _ => generator.soup(),
    }
    generator.words
}

/// Numbers between blanks, which also serve as characters.
pub fn input(rng: &mut Rng) -> String {
    if rng.u8(..5) == 0 {
        return long_numbers(rng);
    }
    let rarity = *rng.choice(&[1, 3, 10, 1000, 1000]).unwrap();
    let count = if rng.u8(..10) == 0 { rng.usize(..4) } else { 24 };
    (0..count).map(|_| number(rng, rarity) + if rng.u8(..60) == 0 { "\u{100}" } else { " " }).collect()
}

/// Mostly small, and one time in `rarity` at the edge of a word or limb.
pub fn number(rng: &mut Rng, rarity: u32) -> String {
    if rng.u32(..rarity) > 0 {
        return if rng.u8(..6) == 0 { rng.i32(-9..300) } else { rng.i32(0..9) }.to_string();
    }
    if rng.u8(..3) == 0 {
        return (limits::near_a_limit(rng) * rng.choice([1_i8, 1, -1]).unwrap()).to_string();
    }
    let (base, exponents): (u8, &[usize]) = if rng.u8(..3) > 0 {
        (2, &[15, 29, 30, 31, 32, 60, 61, 62, 63, 64, 128])
    } else {
        (10, &[8, 9, 16, 18, 19, 36, 54])
    };
    let edge = dashu_int::IBig::from(base).pow(*rng.choice(exponents).unwrap()) + rng.i8(-3..4);
    if rng.u8(..3) == 0 { -edge } else { edge }.to_string()
}

impl Generator {
    fn say(&mut self, words: impl AsRef<str>) {
        self.words.extend([words.as_ref(), if self.rng.u8(..4) == 0 { "\n" } else { " " }]);
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        self.rng.choice(choices).unwrap()
    }

    fn say_one_of(&mut self, choices: &[&'static str]) {
        let words = self.pick(choices);
        self.say(words);
    }

    fn constant(&mut self) -> String {
        number(&mut self.rng, if self.wild { 12 } else { u32::MAX })
    }

    fn read(&mut self) -> &'static str {
        if self.wild { "geti" } else { "getc 48 sub" }
    }

    /// Anything at all, with brackets that match.
    fn soup(&mut self) {
        for _ in 0..self.rng.usize(..12) {
            let value = if self.rng.bool() { self.constant() } else { self.read().into() };
            self.say(value);
            self.say_one_of(&["", "", "move", "dup move", "dup"]);
        }
        let mut open = 0;
        for _ in 0..self.rng.usize(4..50) {
            match self.rng.u8(..20) {
                0..=3 => {
                    let constant = self.constant();
                    self.say(constant);
                }
                4 => {
                    let read = self.read();
                    self.say(read);
                }
                5..=7 => {
                    open += 1;
                    self.say_one_of(&["[", "dup [", "dup [", "1 [", "dup not ["]);
                }
                8..=10 if open > 0 => {
                    open -= 1;
                    self.say_one_of(&[
                        "]",
                        "dup ]",
                        "0 ]",
                        "0 ]",
                        "1 sub dup ]",
                        "0 ] not [ 0 ]",
                        "0 ] [ 7 0 ]",
                        "1 ]",
                    ]);
                }
                11 => self.say_one_of(&["0 select", "1 select", "dup select", "select", "dup 3 gt select"]),
                13..=15 if self.uses_words => self.say_one_of(&[
                    "flip", "over", "rot", "r@", "pick", "poke", "2 pick", "1 poke", "mul", "div", "mod",
                    "xor", "abs",
                ]),
                12 if self.rng.u8(..8) == 0 => {
                    self.say_one_of(&["end", "%", "putc", "1 2 3 4 5 6 7 8 9 dup dup dup"])
                }
                12 => self.say_one_of(&["dup puti", "puti", "33 putc", "getc"]),
                _ => self.say_one_of(&[
                    "add", "sub", "gt", "eq", "not", "dup", "dup", "swap", "drop", "move", "move",
                ]),
            }
        }
        self.say("dup ] ".repeat(open) + "puti puti 0 select puti 1 select puti");
    }

    /// Works down a list in memory, carrying what each round made of a value into the next.
    fn with_list(&mut self) {
        let (read, take) = (self.read(), "1 select move 0 select");
        self.say(format!("0 {}", format!("{read} ").repeat(14)));
        self.say_one_of(&["0", "0 move 0", "dup", "dup move 7"]);
        let depth = self.rng.usize(1..3);
        self.say("1 [ ".repeat(depth));
        for _ in 0..depth {
            for _ in 0..self.rng.usize(1..4) {
                let op = self.pick(&["gt", "swap gt", "eq", "add", "sub", "drop 1 sub", "drop dup add"]);
                self.say(format!("swap dup move swap dup move {op} puti {take} {take} swap"));
            }
            self.say_one_of(&["drop", "drop", "swap drop", "add", "gt", "sub"]);
            self.say_one_of(&["dup ]", "dup ]", "dup 3 gt ]", "getc 1 add ]"]);
        }
    }

    /// An array that is indexed by carrying a counter along it.
    fn with_array(&mut self) {
        let read = self.read();
        self.say(format!("0 {read} 6 add dup [ dup 1 sub dup ] move move move"));
        self.say_one_of(&["", "1 [", "dup 1 add ["]);
        let opened = self.words.trim_end().ends_with('[');
        self.say("getc 1 add [");
        for _ in 0..self.rng.usize(1..5) {
            let count = if self.rng.bool() { read.into() } else { self.rng.u8(..4).to_string() };
            let walk = self.pick(&[
                "dup [ swap move 1 sub dup ] drop",
                "dup [ 1 select move 0 select swap 1 sub dup ] drop",
                "move 1 select dup [ swap move 1 sub dup ] drop 0 select",
                "move 1 select dup [ 0 select move 1 select swap 1 sub dup ] drop 0 select",
                "dup [ swap 1 add move 1 sub dup ] drop",
                "2 gt select move 0 select",
                "drop dup [ move dup ] 1 select move move move 0 select",
            ]);
            self.say(format!("{count} {walk}"));
            self.say_one_of(&["dup puti", "dup add", "swap", "", "1 select dup puti 0 select", "7 swap sub"]);
        }
        self.say("getc 1 add ] puti puti");
        self.say(if opened { "0 ]" } else { "" });
    }
}
