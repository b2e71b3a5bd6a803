//! Random integers, most of them where carries run far or a representation changes.

use dashu_int::IBig;
use fastrand::Rng;

/// Half words, small numbers, words and double words end near these.
const EDGE_BITS: [usize; 17] = [0, 1, 15, 16, 29, 30, 31, 32, 61, 62, 63, 64, 68, 119, 120, 127, 128];

/// A number of up to about `most` digits, with either sign.
pub fn number(rng: &mut Rng, most: usize) -> IBig {
    let digits = if rng.u8(..4) == 0 { rng.usize(1..45) } else { rng.usize(1..most) };
    let limb_digits = rng.choice([1, 4, 8, 9, 18]).unwrap();
    let power_of_ten = IBig::from(10).pow(digits / limb_digits * limb_digits);
    let size = match rng.u8(..8) {
        0 => IBig::ONE << rng.choice(EDGE_BITS).unwrap(),
        1 => IBig::ONE << (3 * digits),
        2 => power_of_ten,
        3 => power_of_ten / 2,
        4 => {
            let runs = (0..=digits / 20).map(|_| rng.choice(["0", "9"]).unwrap().repeat(rng.usize(1..40)));
            runs.collect::<String>().parse().unwrap()
        }
        _ => (0..digits).map(|_| rng.digit(10)).collect::<String>().parse().unwrap(),
    };
    (size + rng.choice([-1, 0, 0, 1]).unwrap()) * rng.choice([1, 1, -1]).unwrap()
}
