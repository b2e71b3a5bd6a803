//! Programs with variables, which count, branch and keep state.

use super::Generator;

impl Generator {
    pub fn take(&self) -> String {
        format!("{} select move {} select ", 1 - self.home, self.home)
    }

    pub fn get(&mut self, variable: usize) {
        let above = self.variables - 1 - variable + self.temporaries;
        self.say("move ".repeat(above) + "dup " + &(self.take() + "swap ").repeat(above));
        self.temporaries += 1;
    }

    pub fn set(&mut self, variable: usize) {
        self.temporaries -= 1;
        let above = self.variables - 1 - variable + self.temporaries;
        self.say("swap move ".repeat(above) + "swap drop " + &self.take().repeat(above));
    }

    pub fn apply(&mut self, words: &str) {
        self.say(words);
        self.temporaries -= 1;
    }

    pub fn variable(&mut self) -> usize {
        self.rng.usize(..self.variables)
    }

    /// A variable's number, or else a constant.
    pub fn operand(&mut self) -> Result<usize, String> {
        if self.rng.bool() { Ok(self.variable()) } else { Err(self.constant()) }
    }

    pub fn load(&mut self, operand: &Result<usize, String>) {
        match operand {
            Ok(variable) => self.get(*variable),
            Err(constant) => {
                self.say(constant);
                self.temporaries += 1;
            }
        }
    }

    pub fn compare(&mut self, variable: usize, bound: &Result<usize, String>, relation: &str) {
        self.get(variable);
        self.load(bound);
        self.apply(relation);
    }

    pub fn update(&mut self, variable: usize, step: &Result<usize, String>, op: &str) {
        self.compare(variable, step, op);
        self.set(variable);
    }

    pub fn with_variables(&mut self, has_array: bool) {
        self.say(format!("{} select", self.home));
        if has_array {
            self.declare_array();
        }
        for _ in 0..self.variables {
            let value = if self.rng.u8(..3) > 0 { self.read().into() } else { self.constant() };
            self.say(value);
        }
        self.statements(0);
        self.say("puti 32 putc ".repeat(self.variables + usize::from(self.rng.clone().u8(..20) == 0)));
        if has_array {
            self.say(format!("{} select puti puti puti puti", 1 - self.home));
        }
    }

    pub fn statements(&mut self, depth: usize) {
        for _ in 0..self.rng.usize(1..4) {
            let (variable, operand) = (self.variable(), self.operand());
            let relation = self.pick(&["gt", "swap gt", "gt not", "swap gt not", "eq not", "sub", "eq"]);
            if self.uses_words && self.rng.bool() {
                match self.rng.u8(..8) {
                    0 => self.mix(variable),
                    1..=4 if self.has_array => self.index(variable),
                    _ => self.calculate(variable),
                }
                continue;
            }
            match self.rng.u8(..if self.has_array { 24 } else { 17 }) {
                11 if depth < 3 && self.rng.bool() => self.irregular_count(variable),
                16 if self.rng.bool() => self.count_with_carry(variable),
                15 if depth < 3 && self.rng.bool() => self.loop_with_break(variable, &operand, depth),
                14 if depth < 2 && self.rng.u8(..3) == 0 => self.state_machine(variable, depth),
                17..=22 => self.use_array(variable, depth),
                23 => self.run_of_moves(),
                0..=6 if depth < 3 && self.rng.usize(..=depth) == 0 => self.counting_loop(variable, depth),
                7 | 8 if depth < 4 => {
                    self.compare(variable, &operand, relation);
                    if self.rng.bool() {
                        self.apply("[");
                    } else {
                        self.say("dup [");
                        self.statements(depth + 1);
                        self.apply("0 ] not [");
                    }
                    self.statements(depth + 1);
                    self.say("0 ]");
                }
                9 => {
                    self.load(&operand);
                    self.set(variable);
                }
                10 => {
                    let modulus = self.operand();
                    self.update(variable, &operand, "add");
                    self.compare(variable, &modulus, "swap gt not");
                    self.apply("[");
                    self.update(variable, &modulus, "sub");
                    self.say("0 ]");
                }
                12 if self.rng.bool() => self.print_either(variable, &operand, relation),
                13 if depth > 0 && self.rng.bool() => self.add_product(variable, &operand),
                11 if self.rng.u8(..3) == 0 => {
                    self.get(variable);
                    let words = self.pick(&[
                        "puti",
                        "puti",
                        "64 add putc",
                        "[ 33 putc end 0 ]",
                        "dup [ % 0 ] drop",
                        "[ TEXT 0 ]",
                    ]);
                    self.apply(&words.replace("TEXT", &"46 putc ".repeat(70)));
                }
                _ => {
                    let op = self.pick(&["add", "add", "sub"]);
                    self.update(variable, &operand, op);
                }
            }
        }
    }

    /// A loop that tests in its middle, and clears a flag on the stack to stop.
    pub fn loop_with_break(&mut self, counter: usize, bound: &Result<usize, String>, depth: usize) {
        let (relation, step) =
            (self.pick(&["gt", "swap gt not", "eq not", "sub"]), Err(self.rng.u8(1..3).to_string()));
        self.say_one_of(&["1 dup [", "2 dup [", "getc 2 gt dup ["]);
        self.temporaries += 1;
        self.compare(counter, bound, relation);
        self.say("dup [");
        self.update(counter, &step, "sub");
        self.statements(depth + 3);
        self.apply("0 ] not [ drop 0");
        if self.rng.bool() {
            self.statements(depth + 3);
        }
        self.apply("0 ] dup ] drop");
    }

    /// A loop without effects, all of whose tests are about its counter.
    pub fn irregular_count(&mut self, counter: usize) {
        let near = |generator: &mut Self| match generator.rng.u8(..4) {
            0 => generator.operand(),
            _ => Err(generator.rng.i8(-2..4).to_string()),
        };
        let relations = ["gt", "gt", "swap gt not", "swap gt", "gt not", "eq not", "sub", "eq"];
        let (bound, relation, op) = (near(self), self.pick(&relations), self.pick(&["sub", "sub", "add"]));
        self.say_one_of(&["1 dup [", "1 dup [", "getc 2 gt dup ["]);
        self.temporaries += 1;
        let parts = self.rng.usize(2..5);
        let stepping = self.rng.usize(..parts);
        for part in 0..parts {
            let (limit, test, other) = (near(self), self.pick(&relations), self.variable());
            let step = if self.rng.bool() { Err(self.rng.u8(1..4).to_string()) } else { self.operand() };
            let guarded = part != stepping || self.rng.bool();
            if guarded {
                self.compare(counter, &limit, test);
                self.apply("[");
            }
            match self.rng.u8(..5) {
                _ if part == stepping => self.update(counter, &step, op),
                0 => self.say("drop 0"),
                1 => {
                    self.load(&step);
                    self.set(other);
                }
                2 => {
                    self.compare(counter, &step, test);
                    self.get(other);
                    self.apply("add");
                    self.set(other);
                }
                _ => self.update(other, &step, "add"),
            }
            self.say(if guarded { "0 ]" } else { "" });
        }
        self.compare(counter, &bound, relation);
        let ending = self.pick(&["", "", "", "drop dup", "swap dup move swap TAKE add 2 eq"]);
        self.apply(&ending.replace("TAKE", &self.take()));
        self.apply("] drop");
    }

    /// A loop whose state, on top of the stack, goes from 4 down to 0 by constants and flags.
    pub fn state_machine(&mut self, variable: usize, depth: usize) {
        self.say("4 dup [");
        self.temporaries += 1;
        let mut states = [1, 2, 3, 4];
        self.rng.shuffle(&mut states);
        for state in states {
            self.say(format!("dup {state} eq ["));
            self.statements(depth + 3);
            self.say("drop");
            self.temporaries -= 1;
            let bound = self.operand();
            self.compare(variable, &bound, "gt");
            let next =
                self.pick(if state > 1 { &["drop 0", "", "dup [ 33 putc 0 ] drop 1"] } else { &["drop 0"] });
            self.say(format!("{next} {} swap sub 0 ]", state - 1));
        }
        self.apply("dup ] drop");
    }

    /// Steps a variable round a modulus, and counts in another how often it wraps.
    pub fn count_with_carry(&mut self, variable: usize) {
        let (modulus, carries, one) = (self.operand(), self.variable(), Err("1".into()));
        let is_upward = self.rng.bool();
        let (edge, end) = if is_upward { (modulus, Err("0".into())) } else { (Err("-1".into()), modulus) };
        self.update(variable, &one, if is_upward { "add" } else { "sub" });
        self.compare(variable, &edge, "eq");
        self.apply("[");
        self.load(&end);
        self.set(variable);
        self.update(carries, &one, "add");
        self.say("0 ]");
    }

    /// A branch that prints a character in each arm.
    pub fn print_either(&mut self, variable: usize, bound: &Result<usize, String>, relation: &str) {
        self.compare(variable, bound, relation);
        for (opening, temporaries) in [("dup [", 0), ("not [", 1)] {
            self.say(opening);
            self.temporaries -= temporaries;
            self.get(variable);
            let character = self.pick(&["", "64 add", "drop 35", "drop 35", "drop 233", "3 gt 48 add"]);
            self.apply(&format!("{character} putc 0 ]"));
        }
    }

    /// Multiplies by counting, in a loop that may change neither factor.
    pub fn add_product(&mut self, total: usize, factor: &Result<usize, String>) {
        let count = self.variable();
        self.get(count);
        self.say("dup [");
        self.update(total, factor, "add");
        self.say("1 sub dup ]");
        self.apply("drop");
    }

    pub fn counting_loop(&mut self, counter: usize, depth: usize) {
        if self.rng.bool() {
            let start = self.operand();
            self.load(&start);
            self.set(counter);
        }
        let (op, relation) = match self.rng.bool() {
            true => ("add", self.pick(&["swap gt", "gt not", "eq not", "sub"])),
            false => ("sub", self.pick(&["gt", "swap gt not", "eq not", "sub"])),
        };
        let bound = if op == "sub" && self.rng.bool() { Err("0".into()) } else { self.operand() };
        let step = if self.rng.u8(..3) > 0 { Err("1".into()) } else { self.operand() };
        self.compare(counter, &bound, relation);
        let opening = self.pick(&["[", "[", "[", "[", "drop 1 ["]);
        self.apply(opening);
        let steps_first = self.rng.bool();
        for stepping in [steps_first, !steps_first] {
            if stepping { self.update(counter, &step, op) } else { self.statements(depth + 1) }
        }
        self.compare(counter, &bound, relation);
        self.apply("]");
    }
}
