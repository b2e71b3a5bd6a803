//! Recognises a branch that keeps a value within a range, by adding or taking away the range's size.

use crate::languages::tru::algebra::{Polynomial, Test};

/// The branch gives `least + (plain - least) mod modulus`, if the assumptions hold.
pub struct Wrap {
    /// It holds when the value wraps.
    pub test: Test,
    pub plain: Polynomial,
    pub least: Polynomial,
    pub modulus: Polynomial,
    /// The value wraps when it passes the top of the range.
    pub is_upward: bool,
    pub assumptions: [Test; 3],
}

impl Wrap {
    /// For the branch `if test { wrapped } else { plain }`.
    pub fn find(test: &Test, wrapped: &Polynomial, plain: &Polynomial) -> Option<Self> {
        let (least, modulus, is_upward, [lowest, highest]) = match test {
            // Adding the modulus to a value below the range is this too, with the arms exchanged.
            Test::NotNegative(subject) => {
                let (least, modulus) = (wrapped - subject, plain - wrapped);
                let highest = &(&(&least + &modulus) + &modulus) + -1;
                (least.clone(), modulus, true, [least, highest])
            }
            // A test for equality sees one value beyond the range, and puts the far end in its place.
            Test::Zero(subject) => {
                let edge = [plain - subject, plain + subject].into_iter().find(|edge| !edge.varies())?;
                let end = [wrapped.clone(), wrapped - subject, wrapped + subject]
                    .into_iter()
                    .find(|end| !end.varies())?;
                // Where the sizes are not constants, the lower one is likely to be.
                let is_upward =
                    (&edge - &end).as_integer().map_or(end.as_integer().is_some(), |fall| fall > 0);
                match is_upward {
                    true => (end.clone(), &edge - &end, true, [end, edge]),
                    false => (&edge + 1, &end - &edge, false, [edge, end]),
                }
            }
            Test::NotZero(_) => return None,
        };
        let assumptions = [
            Test::positive(&modulus),
            Test::NotNegative(plain - &lowest),
            Test::NotNegative(&highest - plain),
        ];
        let is_possible = !least.varies() && !modulus.varies() && assumptions[0].verdict() != Some(false);
        is_possible.then(|| Self {
            test: test.clone(),
            plain: plain.clone(),
            least,
            modulus,
            is_upward,
            assumptions,
        })
    }
}
