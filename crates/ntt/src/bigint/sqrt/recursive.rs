//! Zimmermann's recursive square root: the root of the top half, and a division for the rest.

use crate::Result;
use crate::bigint::div::recursive::divide;
use crate::bigint::mul::mul_into;
use crate::kernel::limbs::{add_assign, add_word, shift_right, square_root, sub_assign, sub_word};
use crate::runtime::{Context, memory};

/// Fills `root`, and leaves the remainder in the low limbs of `rest`, which is a normalized radicand.
#[inline(always)]
pub(super) fn sqrt_rem(cx: Context, root: &mut [u64], rest: &mut [u64]) -> Result<()> {
    if root.len() <= square_root::MAX_LIMBS {
        schoolbook(cx, root, rest);
        return Ok(());
    }
    in_place(cx, root, rest, &mut memory::zeroed(root.len())?)
}

#[inline(always)]
fn schoolbook(cx: Context, root: &mut [u64], rest: &mut [u64]) {
    cx.isa.vectorize(
        #[inline(always)]
        move || square_root::sqrt_rem(root, rest),
    )
}

/// The same with `scratch` as long as `root`.
fn in_place(cx: Context, root: &mut [u64], rest: &mut [u64], scratch: &mut [u64]) -> Result<()> {
    let (len, low_len) = (root.len(), root.len() / 2);
    if len <= square_root::MAX_LIMBS {
        schoolbook(cx, root, rest);
        return Ok(());
    }
    let (low, high) = root.split_at_mut(low_len);
    in_place(cx.part(1, 3), high, &mut rest[2 * low_len..], scratch)?;

    // Dividing by `2 high` is dividing by `high`, and halving.
    let doubled = &mut scratch[..=low_len];
    divide(cx.part(1, 2), doubled, &mut rest[low_len..=len + low_len], high)?;
    rest[len] = 0;
    let mut given_back = doubled[0] & 1;
    shift_right(doubled, 1);
    // The quotient may be `B^low_len`, which is 1 too large.
    if doubled[low_len] == 1 {
        sub_word(doubled, 1);
        given_back += 2;
    }
    for _ in 0..given_back {
        add_assign(&mut rest[low_len..=len], high);
    }
    low.copy_from_slice(&doubled[..low_len]);

    let (square, remainder) = (&mut scratch[..2 * low_len], &mut rest[..=len]);
    mul_into(cx.part(1, 6), square, low, low)?;
    if sub_assign(remainder, square) {
        sub_word(root, 1);
        add_assign(remainder, root);
        add_assign(remainder, root);
        add_word(remainder, 1);
    }
    Ok(())
}
