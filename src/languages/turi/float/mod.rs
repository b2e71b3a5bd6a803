//! The two operations on doubles that hardware does not settle to the last bit.

mod power;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};

pub use power::power;

/// The double nearest to `a / b`, which may be infinite. `b` is not 0.
pub fn ratio(a: &IBig, b: &IBig) -> f64 {
    let sign = if a.sign() == b.sign() { 1.0 } else { -1.0 };
    if a.is_zero() {
        return sign * 0.0;
    }
    let (a, b) = (a.unsigned_abs(), b.unsigned_abs());
    // Both sides of the fraction that is `a / b` over 2 to the `exponent`.
    let scaled = |exponent: i64| (&a << (-exponent).max(0) as usize, &b << exponent.max(0) as usize);
    let guess = a.bit_len() as i64 - b.bit_len() as i64;
    let (top, bottom) = scaled(guess);
    let exponent = (guess - i64::from(top < bottom)).max(-1022);
    if exponent > 1023 {
        return sign * f64::INFINITY;
    }
    let (top, bottom) = scaled(exponent - 52);
    let (quotient, rest) = top.div_rem(&bottom);
    let mantissa = u64::try_from(quotient).unwrap_or_default();
    let rounds_up = (rest << 1) + mantissa % 2 > bottom;
    // The mantissa's leading bit adds one to the exponent, and a carry out of it another.
    sign * f64::from_bits((((exponent + 1022) as u64) << 52) + mantissa + u64::from(rounds_up))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_round_as_decimal_parsing_does() {
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..20_000 {
            let digits: String = (0..random.usize(1..400)).map(|_| random.digit(10)).collect();
            let places = random.usize(..750);
            let found = ratio(&digits.parse().unwrap(), &IBig::from(10).pow(places));
            assert_eq!(found, format!("{digits}e-{places}").parse::<f64>().unwrap());
        }
    }

    #[test]
    fn whole_powers_are_the_nearest_doubles() {
        for (base, exponent) in (2..60).flat_map(|base| (0..1090).map(move |exponent| (base, exponent))) {
            let exact = IBig::from(base).pow(exponent);
            let (x, y) = (f64::from(base), exponent as f64);
            assert_eq!(power(x, y), ratio(&exact, &IBig::ONE), "{x} ^ {y}");
            assert_eq!(power(x, -y), ratio(&IBig::ONE, &exact), "{x} ^ -{y}");
        }
    }

    #[test]
    fn other_powers_are_within_a_step_of_the_system_library() {
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..50_000 {
            let x =
                f64::from_bits(random.u64(1..f64::INFINITY.to_bits())).powf(0.1_f64.powi(random.i32(0..16)));
            let y = (random.f64() - 0.5) * 2400.0 / x.log2();
            assert!(power(x, y).to_bits().abs_diff(x.powf(y).to_bits()) <= 1, "{x} ^ {y}");
        }
    }
}
