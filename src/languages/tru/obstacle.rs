//! Every reason for which a loop is slower than it might be, in the words that a remark uses.

use crate::source::Position;

/// Declares each reason with its sentence, and with advice if there is any to give.
macro_rules! obstacles {
    ($($name:ident: $sentence:literal $(=> $help:literal)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Obstacle { $($name),* }

        impl Obstacle {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// It speaks of the loop as "it", and of the instruction responsible as "this".
            pub fn sentence(self) -> &'static str {
                match self { $(Self::$name => $sentence),* }
            }

            pub fn help(self) -> Option<&'static str> {
                match self { $(Self::$name => None$(.or(Some($help)))?),* }
            }
        }
    };
}

obstacles! {
    // Its rounds have effects, which no formula could stand for.
    InputOrOutput: "this reads or prints",
    Stops: "this may end the program",
    Endless: "its test never fails",
    InnerLoop: "this inner loop runs round by round",
    Memory: "this uses cells in memory",
    ChangesDepth: "its rounds change how many values the stacks hold",

    // Its values follow no pattern that has a formula.
    Scales: "this multiplies a value in each round, and only steady steps have a formula"
        => "if it stands for a product, a power or a shift, write `mul`, `pow` or `shl`, each of which is one operation",
    Operation: "this divides a changing value, or takes its bits or a power, and only sums have a formula"
        => "if it goes bit by bit or digit by digit for one result, write `and`, `or`, `xor`, `shr`, `div` or `mod`",
    Entangled: "this value and another each depend on the other",
    Lags: "this value is used a round after it is set, and does not start in step"
        => "start it with the value that a round before the first would have left",
    Wraps: "this uses a value that wraps round, other than to count"
        => "if only the last value matters, count without wrapping, and use `mod` after the loop",
    Branch: "this goes different ways in different rounds"
        => "if it stands for a remainder or the lesser or greater of two values, write `mod`, `min` or `max`",
    Phases: "it has several phases, each of which would need a formula" => "write a loop for each phase",
    UnsteadyTest: "this tests a value that does not move in equal steps"
        => "if it stands for a quotient or a remainder, write `div`, `mod`, `divmod` or `shr`",
    SeveralTests: "this tests several changing values at once" => "work out the number of rounds first, with `min`",
    Unproved: "a check or an inner formula in it may hold in some rounds and not in others",

    // It moves cells from one stack to the other.
    Marker: "it looks at each cell that it passes, to find where to stop"
        => "keep the distance as a number, and reach the cell with `pick` or `poke`",
    ChangesCells: "it changes or reorders the cells that it passes"
        => "to reach one cell, use `pick` or `poke`",
    UnevenWalk: "it passes more cells in some rounds than in others"
        => "work out the distance first, and reach the cell with `pick` or `poke`",
    NoWayBack: "the cells are still on the other stack here, as no walk back is provably as long"
        => "walk back by the same number before this, or use `pick` or `poke`",
    Resizes: "this adds or removes cells on the tape, which moves its free space to the head"
        => "add and remove cells at one end",

    // It has no version on words.
    Unversioned: "this may outgrow a word, and a nest of over 800 statements has no version on words"
        => "move the hot work into an inner loop, which gets its own",

    // Bounds, and settings.
    LargeFormula: "its formula would pass 24 terms or degree 6, sum a power above the cube, or chain 64 values",
    ManyPaths: "it has over 16 paths, or over 8 tests on one, and the rest were not tried"
        => "move the tests that never change out of the loop",
    HiddenReset: "it counts and resets by turns, which has a formula, but its paths are too many or too long to search"
        => "if it divides, write `divmod`; if not, move other work out of the loop",
    LargeBranch: "this stays a branch, as it has over 6 operations or changes over 2 values"
        => "if its test is hard to predict, let it only choose values, as `min` and `max` do, and compute after it",
    NeedlessCheck: "this is checked in each round, as the proof that it need not be was too long"
        => "compare the value with its limit just before this, or keep it in range with `and` or `mod`",
    NeedlessLoad: "this is loaded in each round, as only 12 cells at fixed depths are kept in locals"
        => "move the variables that the loop only reads into locals, or split the loop",
    DeepReach: "it reaches under more than 1,024 values, which stay in memory"
        => "keep its variables near the top of a stack",
    Call: "this part is a call, as it is a breakpoint, too large for one C function, or 100 brackets deep"
        => "each call stores and loads the values in locals, so keep it out of the hottest loop",
    ManyStates: "its state variable is tested in each round, as a copy for each state would take too much room"
        => "keep to 64 states, with little code that they share",
    LongText: "this prints over 64 bytes, so a round that gets here ends on exact integers",
    ManyCharacters: "its reads and prints are calls, as only 48 in one C function are compiled in line",
    Budget: "the program is too large to compile whole, and other loops looked hotter for their size"
        => "definitions are expanded at each use, so use the large ones in fewer places",
    Nesting: "its brackets are too deep, or its body too long, for C functions that call each other",
    LargeProgram: "the program has over 3 million operations, or 18 million instructions"
        => "definitions are expanded at each use, so use the large ones in fewer places",
    TurnedOff: "the optimisation is turned off" => "use -O2, which is the default",
}

/// An obstacle, with the instruction responsible if there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Miss {
    pub obstacle: Obstacle,
    pub culprit: Option<Position>,
}

impl From<Obstacle> for Miss {
    fn from(obstacle: Obstacle) -> Self {
        Self { obstacle, culprit: None }
    }
}

impl Obstacle {
    pub fn at(self, culprit: Position) -> Miss {
        Miss { obstacle: self, culprit: Some(culprit) }
    }
}

impl Miss {
    /// Blames `culprit`, unless something is blamed already.
    pub fn or_at(self, culprit: Option<Position>) -> Self {
        Self { culprit: self.culprit.or(culprit), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::Obstacle;

    /// `tests/filetests.rs` shows that each such file gets the remark that it names.
    #[test]
    fn a_filetest_reaches_each_obstacle() {
        let folder =
            std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/filetests/remarks")).unwrap();
        let files: String =
            folder.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
        for obstacle in Obstacle::ALL {
            let checks = |line: &str| line.starts_with("#> check: ") && line.ends_with(obstacle.sentence());
            assert!(files.lines().any(checks), "{obstacle:?}");
        }
    }
}
