//! Convolutions.

use crate::buffers::Buffers;
use crate::engine::engine;
use crate::failure::{Failure, Result};
use crate::status::status_of;
use std::ffi::c_int;

/// Reads the header's `enum ntt_wrap`.
pub fn is_negacyclic(wrap: c_int) -> Result<bool> {
    const CHOICES: &str = "NTT_CYCLIC or NTT_NEGACYCLIC";
    match wrap {
        0 | 1 => Ok(wrap == 1),
        value => Err(Failure::UnknownOption { name: "wrap", value, choices: CHOICES }),
    }
}

/// Hands `convolve` the output and the inputs of a convolution that does not wrap.
///
/// # Safety
///
/// The crate's contract.
unsafe fn linear<Out, In>(
    out: *mut Out,
    (a, a_len): (*const In, usize),
    (b, b_len): (*const In, usize),
    convolve: impl FnOnce(&mut [Out], &[In], &[In]) -> Result<()>,
) -> c_int {
    // SAFETY: the crate's contract.
    status_of(|| unsafe {
        let mut buffers = Buffers::default();
        let (a, b) = (buffers.input("a", a, a_len)?, buffers.input("b", b, b_len)?);
        let out_len = if a_len == 0 || b_len == 0 { 0 } else { a_len + b_len - 1 };
        convolve(buffers.output("out", out, out_len)?, a, b)
    })
}

macro_rules! export_modular {
    ($word:ty, $linear:ident, $wrapped:ident) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $linear(
            out: *mut $word,
            a: *const $word,
            a_len: usize,
            b: *const $word,
            b_len: usize,
            modulus: $word,
        ) -> c_int {
            // SAFETY: the crate's contract.
            unsafe {
                linear(out, (a, a_len), (b, b_len), |out, a, b| {
                    Ok(engine()?.modular_into(out, a, b, modulus)?)
                })
            }
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $wrapped(
            out: *mut $word,
            a: *const $word,
            b: *const $word,
            len: usize,
            modulus: $word,
            wrap: c_int,
        ) -> c_int {
            // SAFETY: the crate's contract.
            status_of(|| unsafe {
                let mut buffers = Buffers::default();
                let (a, b) = (buffers.input("a", a, len)?, buffers.input("b", b, len)?);
                let out = buffers.output("out", out, len)?;
                Ok(if is_negacyclic(wrap)? {
                    engine()?.negacyclic_into(out, a, b, modulus)
                } else {
                    engine()?.cyclic_into(out, a, b, modulus)
                }?)
            })
        }
    };
}

export_modular!(u32, ntt_convolve_u32, ntt_convolve_wrapped_u32);
export_modular!(u64, ntt_convolve_u64, ntt_convolve_wrapped_u64);

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_convolve_wrapping(
    out: *mut u64,
    a: *const u64,
    a_len: usize,
    b: *const u64,
    b_len: usize,
) -> c_int {
    // SAFETY: the crate's contract.
    unsafe {
        linear(out, (a, a_len), (b, b_len), |out, a, b| Ok(engine()?.wrapping_into(out, a, b)?))
    }
}

/// The header's `ntt_i128`: the low half, then the high half.
type Halves = [u64; 2];

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_convolve_exact(
    out: *mut Halves,
    a: *const i64,
    a_len: usize,
    b: *const i64,
    b_len: usize,
) -> c_int {
    // SAFETY: the crate's contract.
    unsafe { linear(out, (a, a_len), (b, b_len), exact) }
}

fn exact(out: &mut [Halves], a: &[i64], b: &[i64]) -> Result<()> {
    match bytemuck::try_cast_slice_mut(out) {
        // What `malloc` returns is aligned for `i128`, so as a rule nothing is copied.
        Ok(terms) if cfg!(target_endian = "little") => engine()?.exact_into(terms, a, b)?,
        _ => {
            for (halves, term) in out.iter_mut().zip(engine()?.exact(a, b)?) {
                *halves = [term as u64, (term >> 64) as u64];
            }
        }
    }
    Ok(())
}
