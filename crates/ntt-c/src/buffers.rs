//! Checks the caller's pointers and lengths before they become slices.

use crate::failure::{Failure, Result};
use ntt::internal::MAX_LEN;
use std::ops::Range;
use std::slice;

/// Division and modular powers have the most buffers.
const MAX_BUFFERS: usize = 4;

/// The names and addresses of one call's buffers so far. Inputs come first, so that each output
/// is checked against all the rest.
#[derive(Default)]
pub struct Buffers {
    borrowed: [(&'static str, Range<usize>); MAX_BUFFERS],
    count: usize,
}

impl Buffers {
    /// # Safety
    ///
    /// Unless it is refused, `start` points to `len` items that do not change during `'a`.
    pub unsafe fn input<'a, T>(
        &mut self,
        name: &'static str,
        start: *const T,
        len: usize,
    ) -> Result<&'a [T]> {
        if len == 0 {
            return Ok(&[]);
        }
        self.push(name, addresses(name, start, len)?);
        // SAFETY: the pointer is aligned and not null, and the caller vouches for the memory.
        Ok(unsafe { slice::from_raw_parts(start, len) })
    }

    /// # Safety
    ///
    /// Unless it is refused, `start` points to `len` items that no one else uses during `'a`.
    pub unsafe fn output<'a, T>(
        &mut self,
        name: &'static str,
        start: *mut T,
        len: usize,
    ) -> Result<&'a mut [T]> {
        if len == 0 {
            return Ok(&mut []);
        }
        let own = addresses(name, start, len)?;
        let mut earlier = self.borrowed[..self.count].iter();
        match earlier.find(|(_, other)| own.start < other.end && other.start < own.end) {
            Some((other, _)) => return Err(Failure::Overlap { output: name, other }),
            None => self.push(name, own),
        }
        // SAFETY: as for an input, and it overlaps no other slice of this call.
        Ok(unsafe { slice::from_raw_parts_mut(start, len) })
    }

    /// An output that the caller may decline, with a null pointer and a length of 0.
    ///
    /// # Safety
    ///
    /// As for [`output`](Self::output).
    pub unsafe fn optional_output<'a, T>(
        &mut self,
        name: &'static str,
        start: *mut T,
        len: usize,
    ) -> Result<Option<&'a mut [T]>> {
        // SAFETY: the contract is the same.
        (len > 0 || !start.is_null()).then(|| unsafe { self.output(name, start, len) }).transpose()
    }

    fn push(&mut self, name: &'static str, addresses: Range<usize>) {
        self.borrowed[self.count] = (name, addresses);
        self.count += 1;
    }
}

/// A lone input.
///
/// # Safety
///
/// As for [`Buffers::input`], with one item.
pub unsafe fn single_input<'a, T>(name: &'static str, item: *const T) -> Result<&'a T> {
    // SAFETY: the contract is the same.
    Ok(&unsafe { Buffers::default().input(name, item, 1) }?[0])
}

/// A lone output.
///
/// # Safety
///
/// As for [`Buffers::output`], with one item.
pub unsafe fn single_output<'a, T>(name: &'static str, item: *mut T) -> Result<&'a mut T> {
    // SAFETY: the contract is the same.
    Ok(&mut unsafe { Buffers::default().output(name, item, 1) }?[0])
}

pub fn check_len(name: &'static str, len: usize) -> Result<()> {
    if len <= MAX_LEN { Ok(()) } else { Err(Failure::TooLong { name, len, limit: MAX_LEN }) }
}

fn addresses<T>(name: &'static str, start: *const T, len: usize) -> Result<Range<usize>> {
    check_len(name, len)?;
    if start.is_null() {
        return Err(Failure::Null { name });
    }
    if !start.is_aligned() {
        return Err(Failure::Misaligned { name, align: align_of::<T>() });
    }
    // A slice may not run past the last address, nor fill half of all addresses.
    let limit = (usize::MAX - start.addr()).min(isize::MAX.unsigned_abs()) / size_of::<T>();
    if len > limit {
        return Err(Failure::TooLong { name, len, limit });
    }
    Ok(start.addr()..start.addr() + len * size_of::<T>())
}

/// Fills `out` with `limbs` and then zeros.
pub fn write_padded(name: &'static str, out: &mut [u64], limbs: &[u64]) -> Result<()> {
    let too_small = Failure::TooSmall { name, len: out.len(), needed: limbs.len() };
    let (low, high) = out.split_at_mut_checked(limbs.len()).ok_or(too_small)?;
    low.copy_from_slice(limbs);
    high.fill(0);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_output_may_touch_an_input_but_not_overlap_it() {
        let mut memory = [0u64; 9];
        let memory = memory.as_mut_ptr();
        for start in 0..=6 {
            let mut buffers = Buffers::default();
            // SAFETY: both are within `memory`.
            let refusal = unsafe {
                buffers.input("a", memory.add(3), 3).unwrap();
                buffers.output("out", memory.add(start), 3).err()
            };
            let overlap = Failure::Overlap { output: "out", other: "a" };
            assert_eq!(refusal, (1..6).contains(&start).then_some(overlap));
        }
    }

    #[test]
    fn a_buffer_ends_within_the_address_space() {
        let near_the_end = std::ptr::without_provenance::<u64>(usize::MAX - 31);
        assert!(addresses("a", near_the_end, 3).is_ok());
        let too_long = Failure::TooLong { name: "a", len: 4, limit: 3 };
        assert_eq!(addresses("a", near_the_end, 4), Err(too_long));
    }
}
