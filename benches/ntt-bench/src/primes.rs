//! Which primes have a transform of which lengths.

use std::fmt;

use ntt::Multiplier;
use ntt::internal::MAX_LEN;
use ntt::modmath_core::primes::ntt_primes;

use crate::case::{Variant, Work};

pub const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;
/// The usual modulus of a convolution.
const NTT_PRIME: u64 = 998_244_353;

/// What the user said about the prime.
#[derive(Clone, Copy, PartialEq)]
pub enum PrimeChoice {
    Given(u64),
    /// The [`largest`] of this many bits that has the roots.
    Width(u32),
    /// One of the width that the multiplier is fastest at.
    Any,
}

impl fmt::Display for PrimeChoice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Given(GOLDILOCKS) => write!(formatter, "Goldilocks"),
            Self::Given(prime) => write!(formatter, "mod {prime}"),
            Self::Width(bits) => write!(formatter, "{bits} bits"),
            Self::Any => Ok(()),
        }
    }
}

/// Gives a variant its modulus at each length of a sweep.
pub struct Moduli {
    variant: Variant,
    /// The widths to try in turn, each with the order of a root that serves as many of the lengths as
    /// one prime of that width can. So a sweep changes its prime only where it must.
    widths: Vec<(u32, u64)>,
}

impl Moduli {
    /// `lengths` are in rising order.
    pub fn new(variant: Variant, lengths: &[usize]) -> Self {
        let widths = match (variant.prime, variant.multiplier) {
            (PrimeChoice::Given(_), _) => vec![],
            (PrimeChoice::Width(bits), _) => vec![bits],
            (_, Multiplier::Int) => vec![30, 31],
            (_, Multiplier::Double) => vec![50],
            (_, Multiplier::LogTable) => vec![16],
            _ => vec![30, 50, 64],
        };
        let shared_order = |bits: u32| {
            lengths.iter().rfold(1, |shared: u64, &len| {
                let order = match variant.work {
                    Work::Transform => variant.root_order(len),
                    _ => 2 * len.min(MAX_LEN).next_power_of_two() as u64,
                };
                let wider = shared.checked_mul(order / num_integer::gcd(shared, order));
                wider.filter(|&wider| largest(bits, wider).is_some()).unwrap_or(shared)
            })
        };
        Self {
            variant,
            widths: widths.into_iter().map(|bits| (bits, shared_order(bits))).collect(),
        }
    }

    /// The modulus at `len`, or 0 for a product. It is `None` if no prime has the root for a transform.
    pub fn find(&self, len: usize) -> Option<u64> {
        let order = self.variant.root_order(len);
        match (self.variant.work, self.variant.prime) {
            (Work::Product, _) => Some(0),
            (Work::Convolution, PrimeChoice::Given(modulus)) => Some(modulus),
            (Work::Convolution, PrimeChoice::Any) => Some(NTT_PRIME),
            (Work::Convolution, PrimeChoice::Width(bits)) => largest(bits, self.widths[0].1),
            (Work::Transform, PrimeChoice::Given(prime)) => {
                (prime - 1).is_multiple_of(order).then_some(prime)
            }
            (Work::Transform, _) => self.widths.iter().find_map(|&(bits, shared)| {
                largest(bits, if shared.is_multiple_of(order) { shared } else { order })
            }),
        }
    }

    /// Why [`find`](Self::find) has no prime for `len`, with the nearest lengths that work.
    pub fn refusal(&self, len: usize) -> String {
        let order = self.variant.root_order(len);
        let lack = match self.variant.prime {
            PrimeChoice::Given(prime) => format!("{prime} has no root of unity of order {order}"),
            _ => {
                let widths = Vec::from_iter(self.widths.iter().map(|(bits, _)| bits.to_string()));
                format!(
                    "no prime of {} bits has a root of unity of order {order}",
                    widths.join(" or ")
                )
            }
        };
        let lengths = self.lengths();
        let above = lengths.partition_point(|&other| other < len);
        match lengths[above.saturating_sub(1)..lengths.len().min(above + 1)] {
            [below, above] => {
                format!("{lack}; the nearest lengths that work are {below} and {above}")
            }
            [only] => format!("{lack}; the nearest length that works is {only}"),
            _ => format!("{lack}, and no length works"),
        }
    }

    /// Transform lengths that work, in rising order: those of a given prime, and otherwise the powers
    /// of two and the [fast ones](fast_lengths).
    pub fn lengths(&self) -> Vec<usize> {
        let mut lengths: Vec<usize> = match self.variant.prime {
            PrimeChoice::Given(prime) => {
                divisors(prime - 1).into_iter().filter_map(|len| len.try_into().ok()).collect()
            }
            _ => fast_lengths().collect(),
        };
        lengths.retain(|&len| len <= MAX_LEN && self.find(len).is_some());
        lengths.sort_unstable();
        lengths
    }
}

/// The largest prime of `bits` bits with a root of this `order`. Of 30 bits, one that has a root of order
/// 2^21 too comes first: all such primes suit the int multiplier's fastest form.
fn largest(bits: u32, order: u64) -> Option<u64> {
    let with_root = |order: u64| ntt_primes(bits, order).ok()?.next();
    let fastest =
        order.checked_mul(1 << 21u32.saturating_sub(order.trailing_zeros())).filter(|_| bits == 30);
    fastest.and_then(with_root).or_else(|| with_root(order))
}

/// The lengths that have a transform of their own, and need no convolution.
fn fast_lengths() -> impl Iterator<Item = usize> {
    let odd_parts = (1..=ntt::internal::MAX_ODD_PART).step_by(2);
    let doublings = |odd: usize| (0..=(MAX_LEN / odd).ilog2()).map(move |twos| odd << twos);
    odd_parts.flat_map(doublings).filter(|&len| ntt::internal::is_smooth(len))
}

/// The divisors of `number`, where all its prime factors above 2^20 count as one.
fn divisors(mut number: u64) -> Vec<u64> {
    let mut divisors = vec![1];
    for factor in 2..=1 << 20 {
        let coprime = divisors.len();
        while number.is_multiple_of(factor) {
            number /= factor;
            let multiples = Vec::from_iter(
                divisors[divisors.len() - coprime..].iter().map(|divisor| divisor * factor),
            );
            divisors.extend(multiples);
        }
        if number == 1 {
            return divisors;
        }
    }
    divisors.iter().flat_map(|&divisor| [divisor, divisor * number]).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn divisors_are_complete() {
        for number in [1, 2, 360, 3328, 2 * 1_048_583] {
            let mut found = super::divisors(number);
            found.sort_unstable();
            assert_eq!(found, Vec::from_iter((1..=number).filter(|divisor| number % divisor == 0)));
        }
    }
}
