//! Programs that keep values at the optimiser's limits across loops, calls and collections.

use dashu_int::IBig;
use fastrand::Rng;

use super::Generator;
use crate::languages::tru::passes::ranges::Limits;
use crate::options::WordBits;

/// At or next to a size at which the optimiser changes its mind, for either word size.
pub fn near_a_limit(rng: &mut Rng) -> IBig {
    let word = *rng.choice(&[WordBits::Bits64, WordBits::Bits32]).unwrap();
    let (Limits { position, counter, index_part }, small) = (Limits::of(word), i128::from(word.small_max()));
    let factor = *rng.choice(&[2, 3, 10]).unwrap();
    let limits = [
        counter.unwrap_or(Limits::STEP),
        Limits::STEP,
        position.most,
        index_part.into(),
        small,
        small / 2,
        (small - small / 64) / factor,
        65535,
        u32::MAX.into(),
        u32::from(char::MAX).into(),
    ];
    IBig::from(rng.choice(limits).unwrap() + rng.i128(-2..3))
}

impl Generator {
    /// Steps a counter over its limit in code that runs once, and then looks at it in a loop.
    pub fn with_counter_at_its_limit(&mut self) {
        let limit = Limits::of(WordBits::Bits64).counter.unwrap() - self.rng.i128(0..3);
        let (limit, step, test) =
            if self.rng.bool() { (limit, "add", "gt") } else { (-limit, "sub", "swap gt") };
        self.say(format!("{limit} getc 48 gt {step}"));
        for _ in 0..self.rng.usize(..3) {
            self.say(format!("getc 40 gt {step}"));
        }
        let padding = "getc drop ".repeat(self.rng.usize(..12));
        self.say(format!("{padding} 1 [ dup {limit} {test} puti dup dup add dup add puti getc 40 gt ] puti"));
    }

    /// Sums cells in loops that walk over them, while some grow through the limit for cells.
    pub fn with_cells_at_their_limit(&mut self) {
        let (limit, take) = (Limits::of(WordBits::Bits64).counter.unwrap(), "1 select move 0 select");
        self.say("0 move 0");
        for _ in 0..self.rng.usize(3..7) {
            let near = limit / self.rng.choice([1, 1, -1, 2, -3, 40]).unwrap() - self.rng.i128(-1..3);
            let cell = self.pick(&["getc", "getc", "geti", "NEAR", "NEAR getc 48 gt add"]);
            self.say(cell.replace("NEAR", &near.to_string()));
        }
        if self.rng.u8(..3) == 0 {
            let product = format!("getc 63 and {} mul", limit / 40);
            self.say(format!("geti 1 [ 1 add {product} swap getc 40 gt ] 0 gt 1 add"));
        }
        for _ in 0..self.rng.usize(1..4) {
            let work = self.pick(&[
                "1 add",
                "1 sub",
                "dup add",
                "dup 30 mul add",
                "over add",
                "over over add 9 mul puti",
                "dup 37 mul 0 gt add",
                "getc 48 gt [ geti add 0 ]",
            ]);
            let sweep = format!("dup [ {work} move dup ] {take} dup [ {take} dup ] move");
            let frame =
                self.pick(&["SWEEP", "1 [ SWEEP getc 40 gt ]", "getc 40 gt [ SWEEP 0 ]", "SWEEP geti"]);
            self.say(frame.replace("SWEEP", &sweep));
        }
        self.say("dup [ dup 37 mul puti dup add puti dup ]");
    }

    /// Reads, keeps and drops long numbers, in branches that may be calls.
    pub fn with_long_numbers(&mut self) {
        self.say("geti geti geti move geti");
        for _ in 0..self.rng.usize(2..7) {
            let take = "1 select move 0 select";
            let work = self.pick(&[
                "drop geti",
                "drop geti",
                "drop drop geti geti",
                "drop 1",
                "drop geti 0 gt",
                "swap",
                "dup add",
                "move drop geti TAKE",
                "swap dup move add TAKE",
                "TAKE drop geti move",
                "dup 1 add puti drop geti",
                "9 dup [ swap dup add swap 1 sub dup ] drop",
            ]);
            let work = format!("{} ", work.replace("TAKE", take)).repeat(self.rng.usize(1..4));
            let frame = self.pick(&[
                "WORK",
                "geti [ WORK 0 ]",
                "geti 0 gt [ WORK 0 ]",
                "2 move 1 [ WORK TAKE 1 sub dup move ] TAKE drop",
            ]);
            let work =
                if frame.starts_with('2') { work.replace(take, "dup").replace("move", "drop") } else { work };
            self.say(frame.replace("WORK", &work).replace("TAKE", take));
        }
        self.say("0 gt puti puti 1 select puti");
    }
}

/// Numbers of very different lengths, so that a heap which only just suffices has no room for a dead one.
pub fn long_numbers(rng: &mut Rng) -> String {
    let number = |_| {
        format!(
            "{}{} ",
            rng.choice(["", "-"]).unwrap(),
            "7".repeat(*rng.choice(&[1, 1, 30, 150, 190]).unwrap())
        )
    };
    (0..60).map(number).collect()
}
