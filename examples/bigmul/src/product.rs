//! The multiplication itself.

use std::mem;
use std::ops::Deref;

use ntt::{Engine, Method};

use crate::error::Result;
use crate::memory;
use crate::number::{Number, Radix};
use crate::stats::{Shape, Stage, Stats};

/// Multiplies one or more factors and writes the product in `radix`.
///
/// Radix conversion costs several products, so decimal factors of a decimal product stay decimal.
/// The others are multiplied in binary, and their product is converted once.
pub fn multiply(
    engine: &Engine,
    factors: Vec<Number>,
    radix: Radix,
    stats: &mut Stats,
) -> Result<Number> {
    let stays_text =
        |factor: &Number| radix == Radix::Decimal && !is_multiplied_in_binary(engine, factor);
    let to_convert = factors.iter().filter(|factor| !stays_text(factor));
    let to_convert = to_convert.map(|factor| factor.digits.len()).sum();
    if to_convert > 0 {
        stats.enter(Stage::Convert, to_convert);
    }
    let mut negative = false;
    let mut texts = Vec::new();
    let mut binaries = Vec::new();
    for factor in factors {
        negative ^= factor.negative;
        if stays_text(&factor) {
            memory::push(&mut texts, factor.digits)?;
        } else {
            stats.step(factor.digits.len());
            let limbs = engine.from_str_radix(&factor.digits, factor.radix as u32)?;
            memory::push(&mut binaries, limbs)?;
        }
    }

    if !binaries.is_empty() {
        let limbs = of_limbs(engine, binaries, stats)?;
        stats.enter(Stage::Convert, 1);
        stats.step(1);
        memory::push(&mut texts, engine.to_str_radix(&limbs, radix as u32)?)?;
    }

    // Hexadecimal text is alone here, so it passes through.
    stats.enter(Stage::Multiply, tree_work::<_, u8>(&texts));
    let digits = balanced_tree::<_, u8>(&mut texts, &mut |a, b| {
        stats.record(Shape::Digits(a.len(), b.len()));
        stats.step(a.len() + b.len());
        engine.mul_decimal(a, b)
    })?;
    Ok(Number { negative, radix, digits })
}

/// Whether `factor` is converted even if the product is decimal. Only the primes multiply decimal text.
pub fn is_multiplied_in_binary(engine: &Engine, factor: &Number) -> bool {
    factor.radix == Radix::Hex || !matches!(engine.method(), Method::Auto | Method::Primes)
}

/// Multiplies one or more factors in binary, and frees them.
pub fn of_limbs(engine: &Engine, factors: Vec<Vec<u64>>, stats: &mut Stats) -> Result<Vec<u64>> {
    stats.enter(Stage::Multiply, 1);
    stats.step(1);
    if factors.len() > 1 {
        // The last product is of two halves, which are at most this long.
        let (left, right) = factors.split_at(middle(&factors));
        let [left, right] = [left, right].map(|half| half.iter().map(Vec::len).sum());
        stats.record(Shape::Limbs(left, right));
    }
    Ok(engine.product(&factors)?)
}

/// Multiplies halves of about equal length, freeing each factor once it is used.
///
/// k factors of n digits in all take O(n log n log k); left to right they would take O(k n log n).
fn balanced_tree<T, Digit>(
    factors: &mut [T],
    mul: &mut impl FnMut(&T, &T) -> ntt::Result<T>,
) -> ntt::Result<T>
where
    T: Default + Deref<Target: AsRef<[Digit]>>,
{
    if let [only] = factors {
        return Ok(mem::take(only));
    }
    let (left, right) = factors.split_at_mut(middle(factors));
    let (left, right) = (balanced_tree(left, mul)?, balanced_tree(right, mul)?);
    mul(&left, &right)
}

/// Where two or more factors split into halves of about equal length.
fn middle<T: Deref<Target: AsRef<[Digit]>>, Digit>(factors: &[T]) -> usize {
    // Zero has no limbs; the 1 keeps a long row of zeros from making the tree deep.
    let weight = |factor: &T| factor.as_ref().len() + 1;
    let half = factors.iter().map(weight).sum::<usize>() / 2;
    let (mut middle, mut left_weight) = (1, weight(&factors[0]));
    while middle + 1 < factors.len() && left_weight + weight(&factors[middle]) / 2 < half {
        left_weight += weight(&factors[middle]);
        middle += 1;
    }
    middle
}

/// The lengths of all of [`balanced_tree`]'s products together, or a little more.
fn tree_work<T: Deref<Target: AsRef<[Digit]>>, Digit>(factors: &[T]) -> usize {
    if factors.len() < 2 {
        return 0;
    }
    let (left, right) = factors.split_at(middle(factors));
    let own: usize = factors.iter().map(|factor| factor.as_ref().len()).sum();
    own + tree_work(left) + tree_work(right)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bracketing(factors: &str) -> String {
        let mut factors: Vec<String> = factors.split(' ').map(String::from).collect();
        balanced_tree::<_, u8>(&mut factors, &mut |a, b| Ok(format!("({a} {b})"))).unwrap()
    }

    #[test]
    fn the_tree_is_balanced_by_length() {
        assert_eq!(bracketing("1 2 3 4"), "((1 2) (3 4))");
        assert_eq!(bracketing("9999999 1 2 3 4"), "(9999999 ((1 2) (3 4)))");
        assert_eq!(bracketing("1 2 3 4 9999999"), "(((1 2) (3 4)) 9999999)");
    }
}
