//! Works out arithmetic on constants, such as a modulus that is written as a power.
//!
//! Only small integers with a small result are folded. Such a step can neither fail nor use the heap.

use crate::languages::turi::arithmetic::small_result;
use crate::languages::turi::instruction::Literal::Small;
use crate::languages::turi::ir::Value::Constant;
use crate::languages::turi::ir::{Action, Operation, Region, Value};
use crate::options::WordBits;

pub fn fold(region: &mut Region, word: WordBits) {
    let mut known = vec![None; region.locals];
    region.steps.retain_mut(|step| {
        substitute(&mut step.action, &known);
        let Action::Compute { to, operation, operands } = &step.action else {
            return true;
        };
        known[to.0] = match (*operation, &operands[..]) {
            (Operation::Negate, &[Constant(Small(a))]) => Some(-a),
            (Operation::Binary(operation), &[Constant(Small(a)), Constant(Small(b))]) => {
                small_result(operation, a, b, word)
            }
            _ => None,
        };
        known[to.0].is_none()
    });
    for action in region.exits.iter_mut().flat_map(|exit| &mut exit.actions) {
        substitute(action, &known);
    }
}

fn substitute(action: &mut Action, known: &[Option<i64>]) {
    for operand in action.operands_mut() {
        if let Value::Local(local) = *operand
            && let Some(value) = known[local.0]
        {
            *operand = Constant(Small(value));
        }
    }
}
