//! Joins `(a * b + c) mod m` into one step, in which the product may outgrow a word.
//!
//! The product and the sum must have no other use. Then no exit holds them, so no print or loop
//! lies between them and the modulo, and doing them later changes only which step takes the exit.

use crate::languages::turi::instruction::{Binary, Literal};
use crate::languages::turi::ir::{Action, Operation, Region, Value};

pub fn fuse(region: &mut Region) {
    let mut uses = vec![0; region.locals];
    for operand in region.actions().flat_map(Action::operands) {
        if let Value::Local(local) = operand {
            uses[local.0] += 1;
        }
    }
    // The operation behind each local that is used once.
    let mut sources: Vec<Option<(Binary, Value, Value)>> = vec![None; region.locals];
    let mut absorbed = vec![false; region.locals];
    for step in &mut region.steps {
        let Action::Compute { to, operation, operands } = &mut step.action else {
            continue;
        };
        let (Operation::Binary(binary), &[left, right]) = (*operation, &operands[..]) else {
            continue;
        };
        let made_by = |wanted: Binary, value: Value| match value {
            Value::Local(local) => {
                let (binary, a, b) = sources[local.0]?;
                (binary == wanted).then_some((local, a, b))
            }
            Value::Constant(_) => None,
        };
        let sum = made_by(Binary::Add, left);
        let (first, second) = sum.map_or((left, Value::Constant(Literal::Small(0))), |(_, a, b)| (a, b));
        let product = |term, addend| Some((made_by(Binary::Multiply, term)?, addend));
        if binary == Binary::Modulo
            && let Some(((product, a, b), addend)) = product(first, second).or(product(second, first))
        {
            (*operation, *operands) = (Operation::MultiplyModulo, vec![a, b, addend, right]);
            absorbed[product.0] = true;
            if let Some((sum, ..)) = sum {
                absorbed[sum.0] = true;
            }
        } else if uses[to.0] == 1 {
            sources[to.0] = Some((binary, left, right));
        }
    }
    region.steps.retain(|step| !matches!(step.action, Action::Compute { to, .. } if absorbed[to.0]));
}
