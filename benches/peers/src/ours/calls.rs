//! Each kind of work, on one version of the library.

use aligned_vec::{AVec, CACHELINE_ALIGN};
use native_peers::{Contestant, seconds_per_call};

use super::library::{Engine, Multiplier, Plan, Word, bigint, convolution};
use crate::operands::narrowed;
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
            let step = move |out: &mut Vec<u64>| *out = bigint::mul(&a, &b).expect("a product");
            Contestant::new(name, Vec::new(), step, Vec::clone)
        }
        Work::Convolution(a, b, modulus) => match u32::try_from(modulus) {
            Ok(modulus) => convolve(name, narrowed(a), narrowed(b), modulus),
            Err(_) => convolve(name, a.to_vec(), b.to_vec(), modulus),
        },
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
    }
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
    W: Word + std::hash::Hash + 'static,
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
