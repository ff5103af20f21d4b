//! The decimal digits of pi on one thread. The source of `examples/pi` is compiled once for each
//! library, so all three run the very same algorithm.

use std::marker::PhantomData;

use anyhow::Result;
use bench_harness::Contestant;
use bench_harness::table::Table;

use crate::c_peers::integers::{Fmpz, Integer, Mpz};
use crate::c_peers::{FLINT, GMP, limbs::add_or_sub};
use crate::ours::NTT;
use crate::race::Rules;
use crate::report::Comparison;

pub fn digits(rules: &Rules) -> Result<Vec<Table>> {
    let mut comparison = Comparison::new("pi", "Pi, one thread", "digit");
    for places in [1_000_000, 10_000_000, 100_000_000] {
        if rules.admits_size(places) {
            let field = [
                (NTT, on_ntt::digits as fn(_) -> _),
                (FLINT, on_flint::digits),
                (GMP, on_gmp::digits),
            ];
            let field = field.map(|(name, digits)| {
                let step = move |out: &mut String| *out = digits(places as u64).expect("digits");
                Contestant::new(name, String::new(), step, String::clone)
            });
            comparison.add_race(rules, places.to_string(), places, field.into())?;
        }
    }
    Ok(vec![comparison.print()])
}

/// Gives the example's series what it imports, with `$engine` for its arithmetic.
macro_rules! series_on {
    ($engine:ty) => {
        use ntt::Result;

        type Engine = $engine;

        pub struct Progress;

        impl Progress {
            fn step(&self, _name: &str) -> Engine {
                Engine::new()
            }

            fn advance(&self, _fraction: f64) {}
        }

        pub fn digits(places: u64) -> Result<String> {
            Engine::new().to_str_radix(&chudnovsky::scaled_pi(places, &Progress)?, 10)
        }
    };
}

#[path = "../../../../examples/pi/src"]
mod on_ntt {
    mod chudnovsky;
    series_on!(ntt::Engine);
}

#[path = "../../../../examples/pi/src"]
mod on_flint {
    #[allow(clippy::duplicate_mod)]
    mod chudnovsky;
    series_on!(super::Peer<super::Fmpz>);
}

#[path = "../../../../examples/pi/src"]
mod on_gmp {
    #[allow(clippy::duplicate_mod)]
    mod chudnovsky;
    series_on!(super::Peer<super::Mpz>);
}

/// The methods of `ntt::Engine` that the series calls, on numbers that are not zero. Sums and products
/// work on the limbs where they are. Only the four other calls, each made once, copy them.
struct Peer<I>(PhantomData<fn() -> I>);

type Limbs = ntt::Result<Vec<u64>>;
type Pair = ntt::Result<(Vec<u64>, Vec<u64>)>;

impl<I: Integer> Peer<I> {
    fn new() -> Self {
        Self(PhantomData)
    }

    #[inline]
    fn mul(&self, a: &[u64], b: &[u64]) -> Limbs {
        let (long, short) = longer_first(a, b);
        filled(long.len() + short.len(), |out| I::mul_limbs(out, long, short))
    }

    fn add(&self, a: &[u64], b: &[u64]) -> Limbs {
        let (long, short) = longer_first(a, b);
        let len = long.len();
        filled(len + 1, |out| out[len] = add_or_sub(&mut out[..len], long, short, false))
    }

    fn sub(&self, a: &[u64], b: &[u64]) -> Limbs {
        filled(a.len(), |out| _ = add_or_sub(out, a, b, true))
    }

    fn pow(&self, base: &[u64], exponent: u64) -> Limbs {
        let mut power = I::default();
        power.set_power(&I::new(base), exponent);
        Ok(power.limbs())
    }

    fn div_rem(&self, a: &[u64], d: &[u64]) -> Pair {
        let mut out = Default::default();
        I::div_rem(&mut out, &I::new(a), &I::new(d));
        Ok(out.map(|number| number.limbs()).into())
    }

    fn sqrt_rem(&self, a: &[u64]) -> Pair {
        let mut out = Default::default();
        I::sqrt_rem(&mut out, &I::new(a));
        Ok(out.map(|number| number.limbs()).into())
    }

    fn to_str_radix(&self, a: &[u64], _ten: u32) -> ntt::Result<String> {
        Ok(I::new(a).decimal())
    }
}

fn trimmed(limbs: &[u64]) -> &[u64] {
    &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}

fn longer_first<'a>(a: &'a [u64], b: &'a [u64]) -> (&'a [u64], &'a [u64]) {
    let (a, b) = (trimmed(a), trimmed(b));
    if a.len() < b.len() { (b, a) } else { (a, b) }
}

/// The trimmed limbs that `fill` writes. As in ntt, short ones avoid `calloc`, which is slow for them.
#[inline]
fn filled(len: usize, fill: impl FnOnce(&mut [u64])) -> Limbs {
    let mut limbs = if len > 128 { vec![0; len] } else { Vec::with_capacity(len) };
    limbs.resize(len, 0);
    fill(&mut limbs);
    limbs.truncate(trimmed(&limbs).len());
    Ok(limbs)
}
