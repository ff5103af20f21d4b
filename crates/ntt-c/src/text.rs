//! Between limbs and digits.

use crate::buffers::{Buffers, check_len, single_output, write_padded};
use crate::engine::engine;
use crate::failure::{Failure, Result};
use crate::status::status_of;
use ntt::Error;
use std::ffi::{c_char, c_int, c_uint};

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_to_str(
    text: *mut c_char,
    text_size: usize,
    a: *const u64,
    a_len: usize,
    radix: c_uint,
) -> c_int {
    // SAFETY: the crate's contract.
    status_of(|| unsafe {
        let mut buffers = Buffers::default();
        let a = buffers.input("a", a, a_len)?;
        let text = buffers.output("text", text.cast::<u8>(), text_size)?;
        let digits = engine()?.to_str_radix(a, radix)?;
        let too_small =
            Failure::TooSmall { name: "text", len: text_size, needed: digits.len() + 1 };
        *text.get_mut(digits.len()).ok_or(too_small)? = 0;
        text[..digits.len()].copy_from_slice(digits.as_bytes());
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_from_str(
    out: *mut u64,
    out_len: usize,
    text: *const c_char,
    text_len: usize,
    radix: c_uint,
) -> c_int {
    // SAFETY: the crate's contract.
    status_of(|| unsafe {
        let mut buffers = Buffers::default();
        let text = buffers.input("text", text.cast::<u8>(), text_len)?;
        let out = buffers.output("out", out, out_len)?;
        let digits = str::from_utf8(text).map_err(|error| {
            let position = error.valid_up_to();
            Failure::NotText { found: text[position], position, radix }
        })?;
        write_padded("out", out, &engine()?.from_str_radix(digits, radix)?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_to_str_size(text_size: *mut usize, a_len: usize, radix: c_uint) -> c_int {
    status_of(|| {
        check_len("a", a_len)?;
        // A limb is below `radix^(word_digits + 1)`. Zero has a digit too, and then comes the NUL.
        let size = (a_len as u64 * (word_digits(radix)? + 1)).max(1) + 1;
        // SAFETY: the crate's contract.
        *unsafe { single_output("text_size", text_size) }? = size.try_into().unwrap_or(usize::MAX);
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ntt_from_str_len(
    out_len: *mut usize,
    text_len: usize,
    radix: c_uint,
) -> c_int {
    status_of(|| {
        check_len("text", text_len)?;
        let len = text_len.div_ceil(word_digits(radix)? as usize);
        // SAFETY: the crate's contract.
        *unsafe { single_output("out_len", out_len) }? = len;
        Ok(())
    })
}

/// The largest `k` for which `radix^k < 2^64`.
fn word_digits(radix: u32) -> Result<u64> {
    match radix {
        2..=36 => Ok(u64::MAX.ilog(radix.into()).into()),
        _ => Err(Error::InvalidRadix { radix }.into()),
    }
}
