//! From a product modulo `B^cycle + 1` to the whole product, or to a residual.

use crate::Result;
use crate::bigint::mul::mul_into;
use crate::kernel::limbs::{add_assign, add_signed, complement, sub_assign, sub_word};
use crate::runtime::{Context, memory};

/// Makes the product of its wrapped form: the first `cycle` limbs of `out`, and `carry` above them.
///
/// The two differ by `turns (B^cycle + 1)`. That has one limb more than the excess, sign included, so
/// the product of as many low limbs tells it.
pub(super) fn mend(
    cx: Context,
    out: &mut [u64],
    operands: [&[u64]; 2],
    cycle: usize,
    carry: i64,
) -> Result<()> {
    let len = out.len() - cycle + 1;
    let [first, second] = operands.map(|limbs| &limbs[..len.min(limbs.len())]);
    let mut turns = memory::zeroed(first.len() + second.len())?;
    mul_into(cx, &mut turns, first, second)?;
    let turns = &mut turns[..len];
    sub_assign(turns, &out[..len]);

    out[cycle..].copy_from_slice(&turns[..len - 1]);
    add_signed(&mut out[cycle..], carry);
    add_assign(out, turns);
    sub_word(&mut out[len..], turns[len - 1] >> 63);
    Ok(())
}

/// Replaces a wrapped product, a cycle of `limbs` with `carry` above them, by `value` less that, in
/// two's complement. The difference must be congruent to a number within `±B^cycle / 4`.
pub(super) fn subtract_from(value: &[u64], limbs: &mut [u64], carry: i64) {
    // The complement is `B^cycle - 1 - limbs`, which is congruent to `-2 - limbs`.
    complement(limbs);
    let mut overflow = -carry;
    for (index, part) in value.chunks(limbs.len()).enumerate() {
        overflow += match index % 2 {
            0 => i64::from(add_assign(limbs, part)),
            _ => -i64::from(sub_assign(limbs, part)),
        };
    }
    overflow = add_signed(limbs, 2 - overflow);
    // Near `B^cycle`, the residual is less by the modulus.
    if overflow + (limbs[limbs.len() - 1] >> 63) as i64 == 1 {
        sub_word(limbs, 1);
    }
}
