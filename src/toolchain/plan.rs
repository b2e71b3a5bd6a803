//! Decides into how many translation units a build is divided.

use super::split::{Outline, Tier};

/// With fewer tokens than this for each core, starting more compilers takes longer than it saves.
const LEAST_UNIT_TOKENS: usize = 2_000;
/// Keeps each compiler to a few hundred MiB. A larger program has more units than cores.
const MOST_UNIT_TOKENS: usize = 250_000;
/// With fewer tokens than this in functions that seldom run, a unit of their own costs more than it saves.
pub const LEAST_COLD_TOKENS: usize = 800;
/// Without optimisation, a compiler is about this many times as fast.
const COLD_SPEED_UP: usize = 5;

/// How a build is divided.
#[derive(Clone, Copy)]
pub struct Plan {
    /// How many compilers run at once.
    pub jobs: usize,
    pub hot_units: usize,
    pub cold_units: usize,
}

impl Plan {
    pub fn new(outline: &Outline<'_>, jobs: usize, has_fixed_level: bool) -> Self {
        let (hot, cold) = (outline.weight(Tier::Hot), outline.weight(Tier::Cold));
        let (hot_units, cold_units) =
            if outline.code_tokens(Tier::Cold) < LEAST_COLD_TOKENS || has_fixed_level {
                (unit_count(hot + outline.weight(Tier::Runtime) + cold, jobs), 0)
            } else {
                (
                    unit_count(hot, jobs),
                    unit_count(cold / COLD_SPEED_UP, jobs).max(cold.div_ceil(MOST_UNIT_TOKENS)),
                )
            };
        Self { jobs, hot_units, cold_units }
    }

    pub fn is_split(self) -> bool {
        self.hot_units + self.cold_units > 1
    }
}

/// How many translation units to make of so many tokens, so that the jobs end at about the same time.
fn unit_count(tokens: usize, jobs: usize) -> usize {
    let busy = jobs.min(tokens / LEAST_UNIT_TOKENS).max(1);
    tokens.div_ceil(MOST_UNIT_TOKENS).max(1).next_multiple_of(busy)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_fill_the_cores_and_stay_bounded() {
        assert_eq!(unit_count(0, 8), 1);
        assert_eq!(unit_count(3 * LEAST_UNIT_TOKENS, 8), 3);
        assert_eq!(unit_count(MOST_UNIT_TOKENS, 8), 8);
        assert_eq!(unit_count(MOST_UNIT_TOKENS, 1), 1);
        assert_eq!(unit_count(5 * MOST_UNIT_TOKENS, 1), 5);
        assert_eq!(unit_count(5 * MOST_UNIT_TOKENS, 2), 6);
    }
}
