//! Programs that index an array by walking to a cell and back, in many idioms.

use super::Generator;

impl Generator {
    /// The array is on the other stack than the variables, or else beneath them.
    pub fn declare_array(&mut self) {
        let (read, length) = (self.read(), self.rng.usize(4..50));
        let place = self.pick(&["dup move", "dup move", "0 move", "dup"]);
        let place = if self.uses_words { "dup dup move" } else { place };
        self.say(format!("{read} 0 gt {length} add dup [ {place} 1 sub dup ] drop"));
        self.has_array = true;
    }

    /// `v i -> v`. Carries both past some cells, runs `visit` on `v i`, and goes back, or nearly so.
    fn excursion(&mut self, visit: &str) {
        let take = self.take();
        // `v i k | x` to `x v i k`, and the reverse.
        let mut out = format!("{take} swap move swap move swap {take} {take}");
        let mut back = format!("move move swap {take} swap {take} swap move");
        if self.rng.u8(..8) == 0 {
            std::mem::swap(&mut out, &mut back);
        }
        let stride = if self.rng.u8(..5) == 0 { 2 } else { 1 };
        let walk = |step: &str, generator: &mut Self| {
            let step = format!("{step} ").repeat(stride);
            let count = generator.pick(&[
                "dup",
                "dup",
                "dup",
                "dup",
                "dup",
                "dup",
                "dup 1 add",
                "dup 1 sub",
                "2",
                "40",
            ]);
            let below = format!("move dup {take} swap move dup {take} gt");
            match generator.rng.u8(..12) {
                0 => format!("{count} dup 0 gt [ {step} 1 sub dup 0 gt ] drop"),
                1 => format!("{count} dup [ 1 sub {step} dup ] drop"),
                2 => format!("0 {below} [ {step} 1 add {below} ] drop"),
                3 => format!("{count} dup 0 gt [ {step} 1 sub dup ] drop"),
                4 => format!("{count} dup [ 1 [ {step} 1 sub dup ] 0 ] drop"),
                5 => format!("{count} dup 1 gt [ {step} {step} 2 sub dup 1 gt ] dup [ {step} 0 ] drop"),
                6 => format!("{count} dup add dup 1 gt [ 2 sub {step} dup 1 gt ] drop"),
                7 => {
                    format!("{count} dup 1 gt [ {step} {step} 2 sub dup 1 gt ] dup [ {step} 1 sub dup ] drop")
                }
                8 => format!(
                    "{count} dup 2 gt [ {} 3 sub dup 2 gt ] dup [ {step} 1 sub dup ] drop",
                    step.repeat(3)
                ),
                _ => format!("{count} dup [ {step} 1 sub dup ] drop"),
            }
        };
        // Mostly the way back is spelt like the way out.
        let rng = self.rng.clone();
        let there = walk(&out, self);
        if self.rng.u8(..3) > 0 {
            self.rng = rng;
        }
        let words = format!("{there} {visit} {} drop", walk(&back, self));
        self.apply(&words);
    }

    pub fn use_array(&mut self, variable: usize, depth: usize) {
        let (take, [own, other]) = (self.take(), [self.home, 1 - self.home]);
        let far = |words: &str| format!("{other} select {words} {own} select");
        let fetch = format!("swap drop {} swap", far("dup move"));
        let visits = [
            fetch.clone(),
            fetch,
            format!("swap dup {} move swap", far("drop")),
            far("1 add"),
            far("dup puti"),
            far("dup 3 gt [ 2 sub 0 ]"),
            far("swap"),
            far("dup 0 gt [ 2 sub dup 0 gt ]"),
            // The cell that was passed last, or a variable if none was.
            format!("move drop dup {take}"),
            format!("move swap 5 add swap {take}"),
            format!("dup 2 gt [ move move 1 add {take} {take} 0 ]"),
            "7 move".into(),
            far("drop"),
            "dup [ % 0 ]".into(),
        ];
        let waits = self.rng.u8(..3) == 0;
        if waits {
            self.get(variable);
        }
        let value = self.operand();
        self.load(&value);
        let index = if self.rng.bool() { Ok(self.variable()) } else { Err(self.rng.u8(..5).to_string()) };
        self.load(&index);
        let choices = if self.rng.bool() { 3 } else { visits.len() };
        let visit = self.rng.choice(&visits[..choices]).unwrap().clone();
        self.excursion(&visit);
        if waits {
            self.apply("add");
        }
        if depth > 0 || self.rng.bool() { self.set(variable) } else { self.apply("puti") }
    }

    /// A loop that fetches a cell to test it, and again, or one near it, to work on it.
    pub fn with_repeated_fetch(&mut self) {
        let read = self.pick(&["getc", "geti"]);
        self.say(format!("0 0 0 getc 7 and 2 add dup [ {read} swap 1 sub dup ] drop getc 48 gt"));
        let mut fetch = || format!("dup {} add pick", self.rng.choice([1, 1, 1, 1, 2, 3]).unwrap());
        let [first, again, last] = [fetch(), fetch(), fetch()];
        let store = format!("getc over {} add poke", self.rng.u8(1..4));
        let (work, step) =
            (self.pick(&["", "", "STORE"]), self.pick(&["1 add", "2 add", "getc 48 gt 1 add add"]));
        let after = self.pick(&["", "", "move STORE 1 select move 0 select"]);
        let round = format!("{again} 3 add puti {work} {step} {last} {after}").replace("STORE", &store);
        self.say(format!("{first} [ {round} ] puti"));
    }

    /// Goes far along either stack by moves alone, and mostly comes back.
    pub fn run_of_moves(&mut self) {
        let count = self.rng.usize(30..48);
        let mut runs = ["move ".to_owned(), self.take()];
        if self.rng.u8(..4) > 0 {
            runs.reverse();
        }
        let visit =
            self.pick(&["dup puti", "1 add", "swap", "dup [ 1 sub 0 ]", "", "dup 0 gt [ 1 sub dup 0 gt ]"]);
        let short = if self.rng.u8(..6) == 0 { self.rng.usize(..3) } else { 0 };
        self.say(format!("{} {visit} {}", runs[0].repeat(count), runs[1].repeat(count - short)));
    }
}
