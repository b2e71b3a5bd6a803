//! Programs that leave the head where it went, and add or remove cells on the way.

use super::Generator;

const TAKE: &str = "1 select move 0 select";

impl Generator {
    /// A total rides on stack 0.
    pub fn with_growth(&mut self) {
        for _ in 0..self.rng.usize(30..70) {
            let cell = if self.rng.u8(..9) == 0 { self.constant() } else { self.rng.u8(..9).to_string() };
            self.say(format!("{cell} dup move"));
        }
        self.say("0 getc 1 add [");
        self.counted_move();
        self.edits(0);
        self.say(format!("getc 1 add ] puti {}", format!("puti {TAKE} puti ").repeat(5)));
    }

    fn counted_move(&mut self) {
        let count = if self.rng.u8(..4) == 0 { self.pick(&["1", "3", "20"]) } else { self.read() };
        let step = match self.rng.u8(..5) {
            0 | 1 => format!("{TAKE} swap move swap {TAKE}"),
            2 | 3 => format!("move swap {TAKE} swap move"),
            // The total stays behind, as a cell.
            _ => self.pick(&["swap move", "1 select move 0 select swap"]).into(),
        };
        self.say(format!("{count} dup 0 gt [ {step} 1 sub dup 0 gt ] drop"));
    }

    fn edits(&mut self, depth: usize) {
        for _ in 0..self.rng.usize(1..5) {
            match self.rng.u8(..12) {
                0..=2 => self.counted_move(),
                3 | 4 if depth < 2 => {
                    let [open, close] = *self
                        .rng
                        .choice(&[["getc 50 gt [", "0 ]"], ["getc 50 gt [", "getc 50 gt ]"]])
                        .unwrap();
                    self.say(open);
                    self.edits(depth + 1);
                    self.say(close);
                }
                5 => self.say("move dup 3 eq not [ move dup 3 eq not ] 1 select 1 add 0 select"),
                6 => self.say("1 select dup move 0 select add dup puti"),
                _ => self.say_one_of(&[
                    "dup",
                    "7 swap",
                    "dup move",
                    "dup dup add move",
                    "swap drop",
                    "1 select drop 0 select",
                    "1 2 3 4 5 6 7 8 9",
                    "add add add",
                ]),
            }
        }
    }
}
