//! Each kind of work, on one version of the library.

use std::hash::Hash;

use aligned_vec::{AVec, CACHELINE_ALIGN};
use bench_harness::operands::narrowed;
use bench_harness::{Contestant, seconds_per_call};

use super::library::{Engine, Multiplier, Plan, Result, Word, bigint, convolution};
use crate::ours::Work;

/// Each contestant has its own copy of the operands, so that none warms the cache for the next.
pub fn contestant<'a>(name: &'static str, work: Work<'_, 'a>) -> Contestant<'a> {
    match work {
        Work::Product { a, b, multiplier, pool } => {
            let engine = Engine::new().with_multiplier(match multiplier {
                ntt::Multiplier::Int => Multiplier::Int,
                ntt::Multiplier::Double => Multiplier::Double,
                _ => Multiplier::Auto,
            });
            let out = vec![0; a.len() + b.unwrap_or(a).len()];
            let (a, b) = (a.to_vec(), b.map(<[u64]>::to_vec));
            let step = move |out: &mut Vec<u64>| match &b {
                Some(b) => engine.mul_into(out, &a, b).expect("a product"),
                None => engine.square_into(out, &a).expect("a square"),
            };
            let Some(pool) = pool else { return Contestant::new(name, out, step, Vec::clone) };
            let time =
                move |out: &mut _, calls| pool.install(|| seconds_per_call(calls, || step(out)));
            Contestant::self_timed(name, out, time, Vec::clone)
        }
        Work::AllocatedProduct(a, b) => {
            let (a, b) = (a.to_vec(), b.to_vec());
            returning(name, move || bigint::mul(&a, &b))
        }
        Work::Convolution(a, b, modulus) => match u32::try_from(modulus) {
            Ok(modulus) => convolve(name, narrowed(a), narrowed(b), modulus),
            Err(_) => convolve(name, a.to_vec(), b.to_vec(), modulus),
        },
        Work::WideConvolution(a, b, modulus) => convolve(name, a.to_vec(), b.to_vec(), modulus),
        Work::RoundTrip(terms, prime) => match u32::try_from(prime) {
            Ok(prime) => round_trip(name, &narrowed(terms), prime),
            Err(_) => round_trip(name, terms, prime),
        },
        Work::Parse(text) => {
            let text = text.to_owned();
            let step = move |out: &mut _| *out = bigint::from_str_radix(&text, 10).expect("limbs");
            Contestant::new(name, Vec::new(), step, Vec::clone)
        }
        Work::Print(text) => {
            let limbs = bigint::from_str_radix(text, 10).expect("limbs");
            let step = move |out: &mut _| *out = bigint::to_str_radix(&limbs, 10).expect("text");
            Contestant::new(name, String::new(), step, |out| out.as_bytes().to_vec())
        }
        Work::Division(a, d) => {
            let (a, d) = (a.to_vec(), d.to_vec());
            returning(name, move || bigint::div_rem(&a, &d).map(<[_; 2]>::from))
        }
        Work::PreparedDivision(a, d) => {
            let (a, divisor) = (a.to_vec(), bigint::Divisor::new(d).expect("a divisor"));
            returning(name, move || divisor.div_rem(&a).map(<[_; 2]>::from))
        }
        Work::SquareRoot(a) => {
            let a = a.to_vec();
            returning(name, move || bigint::sqrt_rem(&a).map(<[_; 2]>::from))
        }
        Work::PowerOfThree(exponent) => returning(name, move || bigint::pow(&[3], exponent)),
        Work::ModularPower(operands) => {
            let [base, exponent, modulus] = operands.clone();
            returning(name, move || bigint::Divisor::new(&modulus)?.pow_mod(&base, &exponent))
        }
        Work::ManyFactors(factors) => {
            let factors = factors.to_vec();
            returning(name, move || bigint::product(&factors))
        }
        Work::Mersenne(a, b, bits) => {
            let (a, b) = (a.to_vec(), b.to_vec());
            returning(name, move || bigint::mul_mod_mersenne(&a, &b, bits))
        }
    }
}

/// A call that allocates its result.
pub fn returning<T: Clone + Default + Hash + 'static>(
    name: &'static str,
    call: impl Fn() -> Result<T> + 'static,
) -> Contestant<'static> {
    Contestant::new(name, T::default(), move |out| *out = call().expect("a result"), T::clone)
}

fn convolve<W: Word + 'static>(
    name: &'static str,
    a: Vec<W>,
    b: Vec<W>,
    modulus: W,
) -> Contestant<'static> {
    let step = move |out: &mut _| *out = convolution::modular(&a, &b, modulus).expect("a product");
    let answer = |out: &Vec<W>| Vec::<u64>::from_iter(out.iter().map(|&term| term.into()));
    Contestant::new(name, Vec::new(), step, answer)
}

/// As for tfhe-ntt, the answer is a negacyclic square.
fn round_trip<W>(name: &'static str, terms: &[W], prime: W) -> Contestant<'static>
where
    W: Word + Hash + 'static,
{
    let plan = Plan::negacyclic(terms.len(), prime).expect("a plan");
    Contestant::new(
        name,
        (plan, AVec::<W>::from_slice(CACHELINE_ALIGN, terms)),
        |(plan, terms)| {
            plan.forward_bitrev(terms).expect("a transform");
            plan.inverse_bitrev(terms).expect("a transform");
        },
        |(plan, terms)| {
            let mut square = terms.to_vec();
            plan.forward_bitrev(&mut square).expect("a transform");
            let spectrum = square.clone();
            plan.mul_pointwise(&mut square, &spectrum).expect("a product");
            plan.inverse_bitrev(&mut square).expect("a transform");
            square
        },
    )
}
