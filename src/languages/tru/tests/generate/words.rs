//! Programs that use the standard words.

use super::Generator;

impl Generator {
    /// Sets a variable to what a standard word makes of it.
    pub fn calculate(&mut self, variable: usize) {
        let word =
            self.pick(&["mul", "mul", "div", "mod", "and", "or", "xor", "shl", "shr", "pow", "min", "max"]);
        let operand = match word {
            "shl" | "shr" | "pow" if self.rng.bool() => {
                Err(self.pick(&["0", "1", "2", "3", "29", "30", "61", "62"]).into())
            }
            "and" | "div" | "mod" if self.rng.bool() => {
                Err(self.pick(&["1", "2", "7", "8", "255", "-4", "4294967295"]).into())
            }
            _ => self.operand(),
        };
        self.get(variable);
        self.load(&operand);
        if matches!(word, "shl" | "shr" | "pow") && operand.is_ok() {
            self.say_one_of(&["7 and", "9 mod 1 sub", "63 and"]);
        }
        self.apply(word);
        if self.rng.u8(..3) == 0 {
            self.say_one_of(&["", "12345 add", "dup xor", "5 or", "-3 swap sub"]);
            let modulus = if self.rng.bool() {
                self.operand()
            } else {
                Err(self.pick(&["65536", "1073741823", "1000000007"]).into())
            };
            self.load(&modulus);
            let word = self.pick(&["mod", "mod", "1 sub and"]);
            self.apply(word);
        }
        self.set(variable);
    }

    /// Mixes a variable as hashes do: a rotation, a conditional exclusive or, and a long sum of cells.
    pub fn mix(&mut self, variable: usize) {
        self.get(variable);
        let (bits, join) = (self.rng.u8(..33), self.pick(&["or", "or", "xor", "add"]));
        let rest = 32 - bits + u8::from(self.rng.u8(..8) == 0);
        let mask = self.pick(&["4294967295 and", "4294967295 and", "8589934591 and", ""]);
        let words = match self.rng.u8(..4) {
            // Only range analysis sees that the step in the middle does nothing.
            3 => format!("dup 3 xor 3 xor {} 2 mod not", self.pick(&["eq", "gt"])),
            0 => format!("{mask} dup {bits} shr swap {rest} shl {join} 4294967295 and"),
            1 if self.rng.bool() => format!("abs dup 100 lt [ 77 {join} 0 ]"),
            1 => format!("dup 1 and [ 3988292384 {join} 0 ]"),
            _ => format!("{mask} {}", "flip 0 pick move flip add ".repeat(4)),
        };
        self.say(words);
        self.set(variable);
    }

    /// Picks or pokes among the variables and beneath them, or on the other stack.
    pub fn index(&mut self, variable: usize) {
        let is_poke = self.rng.bool();
        if is_poke {
            let value = self.operand();
            self.load(&value);
        }
        let above = self.variables + self.temporaries - usize::from(is_poke);
        let position =
            if self.rng.u8(..4) > 0 { Ok(self.variable()) } else { Err(self.rng.u8(..12).to_string()) };
        self.load(&position);
        if position.is_ok() {
            let shape = self.pick(&[
                "",
                "3 and",
                "5 mod 2 sub ABOVE add",
                "ABOVE add",
                "ABOVE add",
                "3 and ABOVE add",
                "7 swap sub",
            ]);
            self.say(shape.replace("ABOVE", &above.to_string()));
        }
        let is_far = self.rng.u8(..4) == 0;
        self.say(match (is_poke, is_far) {
            (true, true) => "swap move move flip poke flip",
            (true, false) => "poke",
            (false, true) => "move flip pick move flip",
            (false, false) => "pick",
        });
        if is_poke { self.temporaries -= 2 } else { self.set(variable) }
    }
}
