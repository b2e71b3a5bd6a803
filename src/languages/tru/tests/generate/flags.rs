//! Programs whose array holds only small values, and is indexed by values of any size.

use super::Generator;

const TAKE: &str = "1 select move 0 select";

impl Generator {
    /// The array is on stack 1, and a running total on stack 0.
    pub fn with_flags(&mut self) {
        let flags = ["0", "1", "7", "200", "255", "255", "256"];
        for _ in 0..*self.rng.choice(&[0, 2, 12]).unwrap() {
            let flag = self.pick(&flags[..6]);
            self.say(format!("{flag} move"));
        }
        let (read, length, flag) = (self.read(), self.rng.usize(2..30), self.pick(&flags));
        self.say(format!("{read} 0 gt {length} add dup [ {flag} move 1 sub dup ] drop"));
        let total = self.constant();
        self.say(format!("{total} getc 1 add ["));
        for _ in 0..self.rng.usize(1..4) {
            let flag = self.pick(&flags);
            let visit = match self.rng.u8(..4) {
                0 => format!("1 select drop {flag} 0 select"),
                1 => format!("1 select dup 100 gt [ 100 sub 0 ] {flag} gt 0 select"),
                2 => "swap dup add 1 select dup move 0 select add swap".into(),
                _ => "1 select dup puti 0 select".into(),
            };
            // `total i k | x` to `x total i k`, and back.
            let out = format!("{TAKE} swap move swap move swap {TAKE} {TAKE}");
            let back = format!("move move swap {TAKE} swap {TAKE} swap move");
            let [out, back] = [out, back].map(|step| format!("dup dup [ {step} 1 sub dup ] drop"));
            let back = if self.rng.u8(..10) == 0 { "" } else { &back };
            self.say(format!("{read} {out} {visit} {back} drop"));
        }
        self.say("getc 1 add ] puti 1 select");
        self.say_one_of(&["puti puti", "1 [ puti 1 ]", "dup [ puti dup ]"]);
    }
}
