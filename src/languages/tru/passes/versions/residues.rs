//! Keeps a product on words if only its remainder matters, as in a hash or a modular power.
//!
//! In `(a * b + c) mod m`, any number that is congruent to `a * b` gives the same result. So a product
//! that overflows is reduced on the spot, and the fast version goes on.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::languages::tru::ir::{Binary, Block, Expr, Kind, Mode, Region, Value, Values, walk};

pub fn run(region: &mut Region) {
    let mut uses = vec![0_u32; region.values.len()];
    walk(&region.body, &mut |kind| {
        region.for_each_use(kind, |value| uses[value.index()] += 1);
        kind.for_each_yield(|value| uses[value.index()] += 1);
    });
    visit(&mut region.body, &uses, &region.values);
}

fn visit(block: &mut Block, uses: &[u32], values: &Values) {
    // Going backwards: the values of which only a remainder is needed, and those that are still to be defined.
    let (mut moduli, mut later) = (FxHashMap::<Value, Value>::default(), FxHashSet::default());
    for statement in block.iter_mut().rev() {
        statement.kind.for_each_result(|value| _ = later.insert(value));
        statement.kind.blocks_mut().iter_mut().for_each(|inner| visit(inner, uses, values));
        // An operation on words was settled by bounds, which a congruent operand may not keep.
        let Kind::Let(value, expr, Mode::Open(_)) = &mut statement.kind else { continue };
        let Expr::Binary(op, a, b) = *expr else { continue };
        let modulus = moduli.get(value).copied().filter(|modulus| !later.contains(modulus));
        let is_mask = modulus
            .and_then(|modulus| values.as_small(modulus))
            .is_some_and(|size| size > 0 && size.count_ones() == 1);
        let (operands, modulus) = match (op, modulus) {
            // A remainder is only of a natural number, which what is congruent to one need not be.
            (Binary::Remainder | Binary::Modulo | Binary::FloorRemainder, _) => {
                *expr = Expr::Binary(if op == Binary::Remainder { Binary::Modulo } else { op }, a, b);
                (&[a][..], b)
            }
            (Binary::Mul, Some(modulus)) => {
                *expr = Expr::Congruent(a, b, modulus);
                (&[a, b][..], modulus)
            }
            (Binary::Add | Binary::Sub, Some(modulus)) => (&[a, b][..], modulus),
            (Binary::BitAnd | Binary::BitOr | Binary::BitXor, Some(modulus)) if is_mask => {
                (&[a, b][..], modulus)
            }
            _ => continue,
        };
        moduli.extend(
            operands.iter().filter(|operand| uses[operand.index()] == 1).map(|&operand| (operand, modulus)),
        );
    }
}
