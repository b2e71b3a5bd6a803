//! Programs that sweep a row of cells between two markers, carrying things along.

use super::{Generator, number};

const TAKE: &str = "1 select move 0 select";

impl Generator {
    pub fn with_markers(&mut self) {
        let marker = if self.wild {
            number(&mut self.rng, 3)
        } else {
            self.pick(&["2", "0", "-1", "255", "300"]).into()
        };
        // Cells that match a marker in their low bits must not stop a search.
        let cells: &[&str] = match self.rng.u8(..4) {
            0 => &["1", "3", "7"],
            1 => &["1", "258", "256", "44"],
            2 => &["1", "3", "4294967298", "4294967296", "4294967295"],
            _ => &["1", "1", "1", "5", "5", "3", "0", "2"],
        };
        let length = *self.rng.choice(&[3, 9, 24, 60, 130]).unwrap();
        for part in 0..2 {
            let count = if self.rng.u8(..8) == 0 { 1 } else { 7 };
            let mut row = vec![marker.clone(); count];
            row.extend((0..self.rng.usize(1..length)).map(|_| self.pick(cells).to_owned()));
            self.say(row.join(if part == 0 { " " } else { " move " }));
        }
        self.say("getc 1 add [");
        let counts = self.rng.bool();
        for _ in 0..self.rng.usize(1..3) {
            for leftwards in [true, false] {
                self.sweep(&marker, leftwards, counts);
            }
        }
        self.say(format!("getc 1 add ] {}", "dup puti move ".repeat(3)));
    }

    /// Goes to a marker, and back from it by a little.
    fn sweep(&mut self, marker: &str, leftwards: bool, counts: bool) {
        let [onwards, back] = if leftwards { ["move", TAKE] } else { [TAKE, "move"] };
        let stride = *self.rng.choice(&[1, 1, 1, 2, 3]).unwrap();
        let differs = format!("{marker} {}", self.pick(&["eq not", "eq not", "sub", "eq not not not", "gt"]));
        let beneath = if leftwards { "swap move".to_owned() } else { format!("{TAKE} swap") };
        let step = self.pick(&["1 add", "1 add", "3 sub", "", "dup add", "1 add 1 add"]);
        let (before, round, test, after) = match self.rng.u8(..6) {
            // A rider on top.
            0 | 1 if counts => {
                let test = format!("move dup {TAKE} swap {differs}");
                (self.read(), format!("{beneath} {step} ").repeat(stride), test, "puti")
            }
            // The marker itself rides, and is not known.
            2 if counts => {
                let test = format!("move dup 1 select dup move 0 select eq not {TAKE} swap");
                self.say(format!("{marker} getc -1 eq add"));
                ("", format!("{beneath} ").repeat(stride), test, "puti")
            }
            // The cell that was tested waits above the rider.
            3 | 4 if counts && !leftwards => {
                self.say(format!("0 {TAKE}"));
                ("", format!("swap {step} {TAKE}"), format!("dup {differs}"), "swap puti")
            }
            // Each cell is changed by the one before it.
            5 if !leftwards => {
                self.say(format!("0 {TAKE}"));
                ("", format!("dup move gt 4 add {TAKE} {TAKE}"), format!("dup {differs}"), "swap drop")
            }
            // This is no search, though it looks like one.
            _ if self.rng.u8(..3) == 0 => ("", format!("7 add {onwards}"), format!("dup {differs}"), ""),
            _ => ("", format!("{onwards} ").repeat(stride), format!("dup {differs}"), ""),
        };
        let entry = if self.rng.u8(..6) == 0 { "1" } else { &test };
        self.say(format!("{before} {entry} [ {round} {test} ] {after} dup puti"));
        self.say(format!("{back} ").repeat(stride));
    }
}
