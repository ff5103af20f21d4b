//! Which multiplier serves a prime, and in which form on each back end.
//!
//! | Multiplier | Primes | Word | AVX-512 | AVX2 | NEON | Scalar |
//! |---|---|---|---|---|---|---|
//! | int | below 2^30 | `u32` | `Dot`, else `Shoup` | `Shoup` | `Shoup` | `Shoup` |
//! | int | 31 bits | `u32` | `TightShoup` | likewise | likewise | `Montgomery` |
//! | long | 32 bits | `u32` | `Montgomery` | likewise | likewise | likewise |
//! | double | below 2^50 | `u64` | `Ifma` | `Biased`, else `Fma` | likewise | one lane, if pinned |
//! | long | the rest | `u64` | `Shoup`, `Montgomery`, `Goldilocks` | `Shoup`, `Goldilocks`, else scalar | scalar | `Signed`, `Shoup`, `Montgomery` |

use super::Kernel;
use super::ntt::{OnField, OneLaneForm, VectorForm};
use crate::error::{Error, Result};
use crate::options::{Backend, Multiplier};
use crate::runtime::{InstructionSet, memory};
use modmath_core::field::Field;
use modmath_core::isa::{self, IntLanes, Scalar, Word};
use modmath_core::{DoubleModulus, IntModulus, LogTableModulus, LongModulus, double, int, long};

type Boxed<W> = Box<dyn Kernel<W>>;

/// Below this, no vector form of the double multiplier takes a prime on every back end.
const DOUBLE_MIN_PRIME: u64 = 1 << 14;

/// A build that will not run the emulated kernels can leave them out: they are slow to compile.
#[cfg(test)]
const EMULATE: bool = option_env!("NTT_TEST_NO_EMULATION").is_none();

/// The size of the word that transforms modulo `prime` work in. `Auto` takes the `preferred` one
/// where it can, which spares a caller's words their conversion.
pub(crate) fn word_bits(multiplier: Multiplier, prime: u64, preferred: u32) -> u32 {
    match multiplier {
        _ if prime == 2 => 64,
        Multiplier::Int => 32,
        Multiplier::Double | Multiplier::LogTable => 64,
        Multiplier::Auto if prime < DOUBLE_MIN_PRIME => 32,
        Multiplier::Auto if prime >> 32 == 0 => preferred,
        Multiplier::Auto => 64,
    }
}

/// Whether a kernel in words of `bits` may compute in floating point.
pub(crate) fn uses_floats(isa: InstructionSet, multiplier: Multiplier, bits: u32) -> bool {
    bits == 64
        && (multiplier == Multiplier::Double
            || matches!(isa.backend(), Backend::Avx2 | Backend::Neon))
}

/// A word size with kernels.
pub(crate) trait KernelWord: Word {
    /// The kernel for a `prime` whose [`word_bits`] are this word's. Each word has its own copy of
    /// this call, so that the kernels are compiled in this crate and not again in its dependants.
    fn kernel(isa: InstructionSet, multiplier: Multiplier, prime: u64) -> Result<Boxed<Self>>;
}

impl KernelWord for u32 {
    fn kernel(isa: InstructionSet, multiplier: Multiplier, prime: u64) -> Result<Boxed<u32>> {
        let ring = checked_ring(multiplier, prime)?;
        let int = IntModulus::new(prime as u32).ok();
        let kernel = match isa {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512(lanes) => narrow_on_avx512(lanes, int, &ring),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2(lanes) => narrow_on_vectors(lanes, &ring),
            #[cfg(neon)]
            InstructionSet::Neon(lanes) => narrow_on_vectors(lanes, &ring),
            #[cfg(test)]
            InstructionSet::Emulated(lanes) if EMULATE => narrow_on_avx512(lanes, int, &ring),
            _ => shoup_or_montgomery(Scalar, &ring),
        };
        kernel.ok_or(Error::PrimeTooLarge { prime, multiplier, max: u32::MAX.into() })
    }
}

impl KernelWord for u64 {
    fn kernel(isa: InstructionSet, multiplier: Multiplier, prime: u64) -> Result<Boxed<u64>> {
        let ring = checked_ring(multiplier, prime)?;
        // No reduction below takes the even prime.
        if multiplier == Multiplier::LogTable || prime == 2 {
            let tables = LogTableModulus::new(prime as u16)?;
            memory::check_headroom()?;
            return Ok(OnField::boxed("log-table", OneLaneForm(tables), &ring));
        }
        if prime <= Multiplier::Double.max_modulus() {
            let double = DoubleModulus::new(prime as f64)?;
            match double_on_vectors(isa, &double, &ring) {
                Some(kernel) => return Ok(kernel),
                None if multiplier == Multiplier::Double => {
                    return Ok(OnField::boxed("double", OneLaneForm(double), &ring));
                }
                None => {}
            }
        }
        let kernel = long_on_vectors(isa, &ring)
            .or_else(|| boxed("long/Signed", long::Signed::new(&ring), &ring))
            .or_else(|| shoup_or_montgomery(Scalar, &ring));
        Ok(kernel.expect("Montgomery's form takes every odd word"))
    }
}

fn checked_ring(multiplier: Multiplier, prime: u64) -> Result<LongModulus> {
    let max = multiplier.max_modulus();
    if prime > max {
        return Err(Error::PrimeTooLarge { prime, multiplier, max });
    }
    memory::check_headroom()?;
    Ok(LongModulus::new(prime)?)
}

fn narrow_on_avx512<L: isa::DotLanes>(
    lanes: L,
    int: Option<IntModulus>,
    ring: &LongModulus,
) -> Option<Boxed<u32>> {
    boxed("int/Dot", int.and_then(|int| int::Dot::new(lanes, &int)), ring)
        .or_else(|| narrow_on_vectors(lanes, ring))
}

fn narrow_on_vectors<L: isa::MinLanes>(lanes: L, ring: &LongModulus) -> Option<Boxed<u32>> {
    boxed("int/TightShoup", int::TightShoup::new(lanes, ring), ring)
        .or_else(|| shoup_or_montgomery(lanes, ring))
}

fn double_on_vectors(
    isa: InstructionSet,
    double: &DoubleModulus,
    ring: &LongModulus,
) -> Option<Boxed<u64>> {
    match isa {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512(lanes) => ifma(lanes, double, ring),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2(lanes) => in_doubles(lanes, double, ring),
        #[cfg(neon)]
        InstructionSet::Neon(lanes) => in_doubles(lanes, double, ring),
        #[cfg(test)]
        InstructionSet::Emulated(lanes) if EMULATE => ifma(lanes, double, ring),
        _ => None,
    }
}

#[cfg(any(target_arch = "x86_64", neon))]
fn in_doubles<L: isa::FmaLanes>(
    lanes: L,
    double: &DoubleModulus,
    ring: &LongModulus,
) -> Option<Boxed<u64>> {
    boxed("double/Biased", double::Biased::new(lanes, double), ring)
        .or_else(|| boxed("double/Fma", double::Fma::new(lanes, double), ring))
}

fn ifma<L: isa::IfmaLanes>(
    lanes: L,
    double: &DoubleModulus,
    ring: &LongModulus,
) -> Option<Boxed<u64>> {
    boxed("double/Ifma", double::Ifma::<L, true>::new(lanes, double), ring)
        .or_else(|| boxed("double/Ifma", double::Ifma::<L, false>::new(lanes, double), ring))
}

fn long_on_vectors(isa: InstructionSet, ring: &LongModulus) -> Option<Boxed<u64>> {
    match isa {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512(lanes) => {
            goldilocks(lanes, ring).or_else(|| shoup_or_montgomery(lanes, ring))
        }
        // For Montgomery's form, four lanes barely repay building each product from 32-bit ones.
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2(lanes) => goldilocks(lanes, ring)
            .or_else(|| boxed("long/Shoup", int::Shoup::new(lanes, ring), ring)),
        #[cfg(test)]
        InstructionSet::Emulated(lanes) if EMULATE => {
            goldilocks(lanes, ring).or_else(|| shoup_or_montgomery(lanes, ring))
        }
        _ => None,
    }
}

fn goldilocks<L: isa::HalfProducts>(lanes: L, ring: &LongModulus) -> Option<Boxed<u64>> {
    boxed("long/Goldilocks", long::Goldilocks::new(lanes, ring), ring)
}

/// For any odd prime that fits the word.
fn shoup_or_montgomery<L: IntLanes<W>, W: Word>(lanes: L, ring: &LongModulus) -> Option<Boxed<W>> {
    boxed(
        if W::BITS == 32 { "int/Shoup" } else { "long/Shoup" },
        int::Shoup::new(lanes, ring),
        ring,
    )
    .or_else(|| boxed("long/Montgomery", long::Montgomery::<L, W>::new(lanes, ring), ring))
}

/// A kernel that is lazy about nothing, for tests to compare the others with.
#[cfg(test)]
pub(crate) fn reference_kernel(prime: u64) -> Boxed<u64> {
    let ring = LongModulus::new(prime).unwrap();
    boxed("long/Montgomery", long::Montgomery::<_, u64>::new(Scalar, &ring), &ring).unwrap()
}

fn boxed<F: Field + 'static>(
    name: &'static str,
    field: Option<F>,
    ring: &LongModulus,
) -> Option<Boxed<F::Word>> {
    field.map(|field| OnField::boxed(name, VectorForm(field), ring))
}
