//! Additions that pass a carry on. On x86-64 a run of them keeps it in the flags.

/// `x + y + carry`, and the carry out.
#[inline(always)]
pub fn add_with_carry(x: u64, y: u64, carry: bool) -> (u64, bool) {
    #[cfg(target_arch = "x86_64")]
    {
        let mut sum = 0;
        // SAFETY: every x86-64 has the instruction.
        #[allow(unused_unsafe, reason = "older compilers need it")]
        let carry = unsafe { core::arch::x86_64::_addcarry_u64(carry.into(), x, y, &mut sum) };
        (sum, carry != 0)
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        let (partial, first) = x.overflowing_add(y);
        let (sum, second) = partial.overflowing_add(carry.into());
        (sum, first | second)
    }
}

/// `x - y - borrow`, and the borrow out.
#[inline(always)]
pub fn sub_with_borrow(x: u64, y: u64, borrow: bool) -> (u64, bool) {
    #[cfg(target_arch = "x86_64")]
    {
        let mut difference = 0;
        // SAFETY: every x86-64 has the instruction.
        #[allow(unused_unsafe, reason = "older compilers need it")]
        let borrow =
            unsafe { core::arch::x86_64::_subborrow_u64(borrow.into(), x, y, &mut difference) };
        (difference, borrow != 0)
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        let (partial, first) = x.overflowing_sub(y);
        let (difference, second) = partial.overflowing_sub(borrow.into());
        (difference, first | second)
    }
}
