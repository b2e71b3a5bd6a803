//! Programs that use the two stacks as a tape.

use super::Generator;

impl Generator {
    /// What a compiler from Brainfuck makes: the current cell is the top of stack 0.
    pub fn with_tape(&mut self) {
        if self.rng.u8(..3) == 0 {
            return self.with_divisions();
        }
        let extra = if self.rng.u8(..3) == 0 { 40 } else { 0 };
        for _ in 0..2 * extra + self.rng.usize(14..30) {
            let value = self.pick(&["0", "0", "1", "2", "5", "255"]);
            self.say(value);
        }
        self.say("move ".repeat(9 + extra));
        let read = if self.wild && self.rng.bool() {
            "drop geti"
        } else {
            self.pick(&["drop getc 1 add", "drop getc 1 add dup 33 eq [ drop 0 0 ]"])
        };
        let modulus = *self.rng.choice(&[256, 256, 12, 7]).unwrap();
        self.say(format!("{read} dup ["));
        self.tape_statements(modulus, 0);
        self.say(format!("{read} dup ] {}", "dup puti move ".repeat(4)));
    }

    pub fn shift(&mut self, cells: i32) {
        self.say(
            if cells < 0 { "move " } else { "1 select move 0 select " }.repeat(cells.unsigned_abs() as usize),
        );
    }

    pub fn bump(&mut self, step: i32, modulus: i32) {
        let (size, last) = (step.abs(), modulus - 1);
        let idiom = self.rng.u8(..12);
        self.say(match (step, idiom) {
            (_, 0) if self.wild => format!("{step} add"),
            (1, 1 | 2) => format!("1 add dup {modulus} eq [ drop 0 0 ]"),
            (-1, 1) => format!("1 sub dup -1 eq [ drop {last} 0 ]"),
            (-1, 2) => format!("dup not [ drop {modulus} 0 ] 1 sub"),
            (0.., _) => format!("{size} add dup {last} gt [ {modulus} sub 0 ]"),
            _ => format!("{size} sub dup 0 swap gt [ {modulus} add 0 ]"),
        });
    }

    pub fn tape_statements(&mut self, modulus: i32, depth: usize) {
        for _ in 0..self.rng.usize(1..6) {
            let (away, step) =
                (self.rng.i32(-3..4) * if self.rng.u8(..30) == 0 { 12 } else { 1 }, self.rng.i32(-4..5));
            self.shift(away);
            match self.rng.u8(..10) {
                0..=3 if depth < 3 => {
                    self.say("dup [");
                    let counts = *self.rng.choice(&[-1, -1, -1, 1, -2, 3, 2, -3]).unwrap();
                    self.bump(counts, modulus);
                    if self.rng.u8(..3) == 0 {
                        self.tape_statements(modulus, depth + 1);
                    }
                    for _ in 0..self.rng.u8(..3) {
                        let other = self.rng.i32(-2..3);
                        self.shift(other);
                        self.bump(step, modulus);
                        self.shift(-other);
                    }
                    self.say("dup ]");
                }
                4 | 5 => {
                    self.say("dup [");
                    if self.rng.bool() {
                        self.bump(step, modulus);
                    }
                    self.shift(step | 1);
                    self.say_one_of(&["dup ]", "dup ]", "dup ]", "0 ]"]);
                }
                6 => self.say("dup puti"),
                _ => self.bump(step, modulus),
            }
            self.shift(-away);
        }
    }
}
