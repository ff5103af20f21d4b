//! Shifts of little-endian limbs by less than a limb.

/// The number of significant bits in trimmed `limbs`.
#[inline]
pub fn bit_len(limbs: &[u64]) -> u64 {
    let unused = limbs.last().map_or(0, |top| top.leading_zeros());
    64 * limbs.len() as u64 - u64::from(unused)
}

/// The number of significant bytes in trimmed `limbs`.
#[inline]
pub fn byte_len(limbs: &[u64]) -> usize {
    bit_len(limbs).div_ceil(8) as usize
}

/// The number of zero limbs below the lowest other one.
#[inline]
pub(crate) fn low_zeros(limbs: &[u64]) -> usize {
    limbs.iter().take_while(|&&limb| limb == 0).count()
}

/// The exponent of the largest power of two that divides `limbs`, which are not zero.
#[inline]
pub(crate) fn trailing_zeros(limbs: &[u64]) -> u64 {
    let zeros = low_zeros(limbs);
    64 * zeros as u64 + u64::from(limbs[zeros].trailing_zeros())
}

/// The upper limb of `(limb B + below) << bits`, for `bits` below 64.
#[inline(always)]
pub(crate) fn shifted_left(limb: u64, below: u64, bits: u32) -> u64 {
    // In two steps, as a shift by 64 is not defined.
    limb << bits | below >> 1 >> (63 - bits)
}

/// Appends `a << bits` to `out`, in one limb more than `a` has. `bits` is below 64.
#[inline(always)]
pub(crate) fn extend_shifted_left(out: &mut Vec<u64>, a: &[u64], bits: u32) {
    if let [first, rest @ ..] = a {
        out.push(first << bits);
        out.extend(rest.iter().zip(a).map(move |(&limb, &below)| shifted_left(limb, below, bits)));
    }
    out.push(a.last().map_or(0, |&top| shifted_left(0, top, bits)));
}

/// `a >>= bits`, for `bits` below 64.
#[inline]
pub(crate) fn shift_right(a: &mut [u64], bits: u32) {
    if bits == 0 {
        return;
    }
    for index in 1..a.len() {
        a[index - 1] = a[index - 1] >> bits | a[index] << (64 - bits);
    }
    if let Some(top) = a.last_mut() {
        *top >>= bits;
    }
}
