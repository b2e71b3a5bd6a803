//! Loops on the tape that take two paths by turns, as Brainfuck's divisions do.

use super::Generator;

/// Each starts on the dividend. With it come the place of the divisor, and what the next cell should hold.
const DIVISIONS: [(&str, i32, u8); 7] = [
    ("[->-[>+>>]>[[-<+>]+>+>>]<<<<<]", 1, 1),
    ("[->-[>+>>]>[+[-<+>]>+>>]<<<<<]", 1, 0),
    ("[->+>-[>+>>]>[+[-<+>]>+>>]<<<<<<]", 2, 0),
    ("[->>+<-[>>>]>[[<+>-]>+>>]<<<<<]", 1, 0),
    ("[>->+<[>]>[<+>-]<<[<]>-]", 1, 0),
    ("[->->+>>+<<<[>>>[-]>+<<<<-]>>>>[-<<<<+>>>>]<[-<<[-<+>]>+>]<<<<]", 1, 0),
    ("[-->-[>+>>]>[[-<+>]+>+++>>]<<<<<]", 1, 1),
];

impl Generator {
    /// Sets some cells, divides, and prints them all, again and again. The cells that should be zero may not
    /// be, the tape may end too soon, and the loop may have a slip in it.
    pub fn with_divisions(&mut self) {
        let (left, right) =
            (*self.rng.choice(&[1, 2, 4, 4]).unwrap(), *self.rng.choice(&[4, 5, 6, 9, 9, 9]).unwrap());
        self.say("0 ".repeat(left + right) + &"move ".repeat(right));
        self.say("getc 1 add [");
        let (division, divisor, remainder) = *self.rng.choice(&DIVISIONS).unwrap();
        let cells = right.min(7) as i32;
        for place in 0..=cells {
            let value = match place {
                _ if self.rng.u8(..25) == 0 => self.pick(&["1", "2", "250", "254", "255"]).into(),
                0 if self.wild => self.pick(&["geti", "geti 20 add"]).into(),
                0 => self.pick(&["getc 1 add", "getc 1 add", "9", "1"]).into(),
                _ if place == divisor && self.wild && self.rng.bool() => "geti".into(),
                _ if place == divisor => self.rng.u8(1..12).to_string(),
                _ if place == divisor + 1 => remainder.to_string(),
                _ => "0".to_owned(),
            };
            self.say(format!("drop {value}"));
            self.shift(i32::from(place < cells));
        }
        self.shift(-cells);
        let mut division = division.to_owned();
        for _ in 0..self.rng.u8(..4).saturating_sub(1) {
            let slip = self.pick(&["+", "-", ">+<", ">-<", "<+>", "[-]", ">>+<<", ">[-<+>]<", ">[-]+<"]);
            division.insert_str(self.rng.usize(1..division.len()), slip);
        }
        self.brainfuck(&division);
        for place in 0..=cells {
            self.say("dup puti 32 putc");
            self.shift(i32::from(place < cells));
        }
        self.shift(-cells);
        self.say("getc 50 gt ]");
    }

    fn brainfuck(&mut self, text: &str) {
        for command in text.chars() {
            match command {
                '+' | '-' => self.bump(if command == '+' { 1 } else { -1 }, 256),
                '>' | '<' => self.shift(if command == '>' { 1 } else { -1 }),
                _ => self.say(format!("dup {command}")),
            }
        }
    }
}
