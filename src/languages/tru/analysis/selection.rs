//! Finds which stack each instruction works on.

use crate::languages::tru::syntax::instruction::{Code, Op};

/// A set of outcomes for some code. It is empty if the code never finishes.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Outcomes(u8);

impl Outcomes {
    const NONE: Self = Self(0);
    const STACK_0: Self = Self(1);
    const STACK_1: Self = Self(2);
    const UNCHANGED: Self = Self(4);
    const FLIPPED: Self = Self(8);

    fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn then(self, next: Self) -> Self {
        let flipped = Self((self.0 & 0b0101) << 1 | (self.0 & 0b1010) >> 1);
        let with = |outcome: Self, result: Self| if next.0 & outcome.0 == 0 { Self::NONE } else { result };
        Self(next.0 & 0b0011).or(with(Self::UNCHANGED, self)).or(with(Self::FLIPPED, flipped))
    }

    fn of(op: Op) -> Self {
        match op {
            Op::Choose(false) => Self::STACK_0,
            Op::Choose(true) => Self::STACK_1,
            Op::Flip => Self::FLIPPED,
            Op::Select => Self::STACK_0.or(Self::STACK_1),
            Op::End | Op::Forever(_) => Self::NONE,
            _ => Self::UNCHANGED,
        }
    }
}

pub fn resolve(code: &Code) -> Vec<Option<bool>> {
    // The first walk learns what each body does, which the second needs at the loop's head.
    let mut bodies = vec![Outcomes::NONE; code.len()];
    let mut enclosing = Vec::new();
    let mut now = Outcomes::UNCHANGED;
    for op in code.ops() {
        if op.opens().is_some() {
            enclosing.push(std::mem::replace(&mut now, Outcomes::UNCHANGED));
        } else if let Some(open) = op.closes() {
            bodies[open] = now;
            if code.repeats(open) {
                // A body that flips the selection may flip it back.
                now = now.or(now.then(now));
            }
            let before = enclosing.pop().unwrap_or(now);
            now = before.then(now.then(Outcomes::of(op))).or(skipped(code, open, before));
        } else {
            now = now.then(Outcomes::of(op));
        }
    }

    now = Outcomes::STACK_0;
    let mut selected = Vec::with_capacity(code.len());
    for (index, op) in code.ops().enumerate() {
        selected.push(match now {
            Outcomes::STACK_0 => Some(false),
            Outcomes::STACK_1 => Some(true),
            _ => None,
        });
        now = now.then(Outcomes::of(op));
        if op.opens().is_some() {
            enclosing.push(now);
            if code.repeats(index) {
                now = now.or(now.then(bodies[index]));
            }
        } else if let Some(open) = op.closes() {
            now = now.or(skipped(code, open, enclosing.pop().unwrap_or(now)));
        }
    }
    selected
}

/// The outcomes of jumping past the brackets at `open`.
fn skipped(code: &Code, open: usize, before: Outcomes) -> Outcomes {
    if matches!(code.op(open), Op::Open(_)) { before } else { Outcomes::NONE }
}
