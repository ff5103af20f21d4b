//! Which field serves a prime on a back end.

use super::Kernel;
use super::generic::{Arithmetic, Generic, OnLanes, OnModulus};
use crate::backend::Proof;
use crate::{Error, Multiplier, Result, memory};
use modmath_core::lanes::{Field, Float, IntLanes, Montgomery, Scalar, Shoup, Word};
use modmath_core::{DoubleModulus, IntModulus, LogTableModulus, LongModulus};

type Boxed<W> = Box<dyn Kernel<W>>;

/// A build that will not run the emulated kernels can leave them out: they are slow to compile.
#[cfg(test)]
const EMULATE: bool = option_env!("NTT_TEST_NO_EMULATION").is_none();

/// A word size with kernels.
pub(crate) trait Select: Word {
    /// The kernel for any prime that fits the word and the multiplier. Each word has its own copy
    /// of this call, so that the kernels are compiled in this crate and not again in its
    /// dependants.
    fn kernel(proof: Proof, multiplier: Multiplier, prime: u64) -> Result<Boxed<Self>>;
}

impl Select for u32 {
    fn kernel(proof: Proof, multiplier: Multiplier, prime: u64) -> Result<Boxed<u32>> {
        select(proof, multiplier, prime, fastest_narrow)
    }
}

impl Select for u64 {
    fn kernel(proof: Proof, multiplier: Multiplier, prime: u64) -> Result<Boxed<u64>> {
        select(proof, multiplier, prime, fastest_wide)
    }
}

/// `fastest` has a kernel for every odd prime.
fn select<W: Word>(
    proof: Proof,
    multiplier: Multiplier,
    prime: u64,
    fastest: fn(Proof, u64) -> Option<Boxed<W>>,
) -> Result<Boxed<W>> {
    let max = multiplier.max_modulus();
    if prime > max {
        return Err(Error::PrimeTooLarge { prime, multiplier, max });
    }
    memory::check_headroom()?;
    Ok(match multiplier {
        Multiplier::Int => boxed(OnModulus(IntModulus::new(prime as u32)?), prime),
        Multiplier::Double => boxed(OnModulus(DoubleModulus::new(prime as f64)?), prime),
        Multiplier::LogTable => {
            let ring = LogTableModulus::new(prime as u16)?;
            memory::check_headroom()?;
            boxed(OnModulus(ring), prime)
        }
        Multiplier::Auto => match fastest(proof, prime) {
            Some(kernel) => kernel,
            None => boxed(OnModulus(LongModulus::new(prime)?), prime),
        },
    })
}

fn fastest_narrow(proof: Proof, prime: u64) -> Option<Boxed<u32>> {
    match proof {
        #[cfg(target_arch = "x86_64")]
        Proof::Avx512(lanes) => dot(lanes, prime).or_else(|| integer(lanes, prime)),
        #[cfg(target_arch = "x86_64")]
        Proof::Avx2(lanes) => integer(lanes, prime),
        #[cfg(neon)]
        Proof::Neon(lanes) => integer(lanes, prime),
        #[cfg(test)]
        Proof::Emulated(lanes) if EMULATE => dot(lanes, prime).or_else(|| integer(Scalar, prime)),
        _ => integer(Scalar, prime),
    }
}

fn fastest_wide(proof: Proof, prime: u64) -> Option<Boxed<u64>> {
    let special = match proof {
        #[cfg(target_arch = "x86_64")]
        Proof::Avx512(lanes) => ifma(lanes, prime).or_else(|| long_integer(lanes, prime)),
        #[cfg(target_arch = "x86_64")]
        Proof::Avx2(lanes) => {
            on_lanes(Float::new(lanes, prime), prime).or_else(|| long_integer(lanes, prime))
        }
        #[cfg(neon)]
        Proof::Neon(lanes) => on_lanes(Float::new(lanes, prime), prime),
        #[cfg(test)]
        Proof::Emulated(lanes) if EMULATE => ifma(lanes, prime),
        _ => None,
    };
    special.or_else(|| integer(Scalar, prime))
}

#[cfg(any(target_arch = "x86_64", test))]
fn ifma<L: modmath_core::lanes::IfmaLanes>(lanes: L, prime: u64) -> Option<Boxed<u64>> {
    use modmath_core::lanes::Ifma;
    on_lanes(Ifma::<L, true>::new(lanes, prime), prime)
        .or_else(|| on_lanes(Ifma::<L, false>::new(lanes, prime), prime))
}

#[cfg(any(target_arch = "x86_64", test))]
fn dot<L: modmath_core::lanes::DotLanes>(lanes: L, prime: u64) -> Option<Boxed<u32>> {
    on_lanes(modmath_core::lanes::Dot::new(lanes, prime), prime)
}

fn integer<L: IntLanes<W>, W: Word>(lanes: L, prime: u64) -> Option<Boxed<W>> {
    on_lanes(Shoup::new(lanes, prime), prime)
        .or_else(|| on_lanes(Montgomery::<L, W>::new(lanes, prime), prime))
}

#[cfg(target_arch = "x86_64")]
fn long_integer<L: IntLanes<u64> + modmath_core::lanes::BitLanes>(
    lanes: L,
    prime: u64,
) -> Option<Boxed<u64>> {
    use modmath_core::lanes::Goldilocks;
    on_lanes(Montgomery::<L, u64, Goldilocks>::new(lanes, prime), prime)
        .or_else(|| integer(lanes, prime))
}

fn on_lanes<F: Field + 'static>(field: Option<F>, prime: u64) -> Option<Boxed<F::Word>> {
    field.map(|field| boxed(OnLanes(field), prime))
}

fn boxed<W: Word>(arithmetic: impl Arithmetic<W> + 'static, prime: u64) -> Boxed<W> {
    Box::new(Generic { arithmetic, prime })
}
