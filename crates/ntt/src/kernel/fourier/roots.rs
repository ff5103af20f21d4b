//! Roots of unity. They come from integer arithmetic, as the system's sine has no bound on its error.

use std::ops::Mul;

/// π / 4, in units of 2^-64.
const QUARTER_PI: u64 = 0xC90F_DAA2_2168_C235;

/// `1 / k!` from `k = 2` on, in units of 2^-64. At π / 4, the first term left out is below 2^-72.
const RECIPROCAL_FACTORIALS: [u64; 19] = {
    let (mut table, mut factorial, mut k) = ([0; 19], 1u128, 2);
    while k <= 20 {
        factorial *= k as u128;
        table[k - 2] = ((1 << 64) / factorial) as u64;
        k += 1;
    }
    table
};

/// A point of the unit circle: its real and imaginary part, in units of 2^-62.
#[derive(Clone, Copy)]
pub(super) struct UnitRoot([i64; 2]);

impl UnitRoot {
    /// The point at `turn / 2^64` of a full turn, to within 6 units, by Taylor's series.
    pub fn new(turn: u64) -> Self {
        let times = |a: u64, b: u64| ((u128::from(a) * u128::from(b)) >> 64) as u64;
        // The angle is that many quarter turns, plus or minus at most an eighth.
        let quarters = turn.wrapping_add(1 << 61) >> 62;
        let rest = turn.wrapping_sub(quarters << 62) as i64;
        let angle = times(rest.unsigned_abs().saturating_mul(8), QUARTER_PI);
        let square = times(angle, angle);
        let series = |first: usize| {
            let terms = RECIPROCAL_FACTORIALS[first..].iter().step_by(2);
            times(square, terms.rfold(0, |tail, &term| term - times(square, tail)))
        };
        let cosine = (1 << 62) - (series(0) / 4) as i64;
        let sine = rest.signum() * ((angle - times(angle, series(1))) / 4) as i64;
        let turned = [[cosine, sine], [-sine, cosine], [-cosine, -sine], [sine, -cosine]];
        Self(turned[quarters as usize])
    }

    /// Rounds each part, by at most 2^-54.
    pub fn to_doubles(self) -> [f64; 2] {
        self.0.map(|part| part as f64 / (1u64 << 62) as f64)
    }
}

/// A product's error is at most the sum of its factors' errors, plus 1.5 units.
impl Mul for UnitRoot {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let ([a, b], [c, d]) = (self.0.map(i128::from), other.0.map(i128::from));
        Self([a * c - b * d, a * d + b * c].map(|part| (part >> 62) as i64))
    }
}
