//! From a number modulo `B^cycle ± 1` and its low limbs, to the number itself.

use super::{lowest, mul_into};
use crate::Result;
use crate::kernel::limbs::{add_assign, sub_assign, sub_word};
use crate::product::Wrap;
use crate::runtime::{Context, memory};

/// The modulus of a wrapped product: `B^cycle - 1` if it is cyclic, and `B^cycle + 1` if negacyclic.
#[derive(Clone, Copy)]
pub(super) struct WrapModulus {
    pub wrap: Wrap,
    pub cycle: usize,
}

impl WrapModulus {
    /// `out` holds a number `W`. Replaces it by the `X` that is congruent to `W` modulo `B^cycle ± 1` and
    /// whose low limbs are `low`. Either number may be negative, and is stored in two's complement, cut
    /// to `out.len()` limbs. `low` is not empty, and is overwritten.
    ///
    /// For some `d`, `X = W + d (1 + B^cycle)` if negacyclic, and `X = W + d (1 - B^cycle)` if cyclic.
    /// Modulo `B^n`, where `n = low.len() <= cycle`, both read `d = X - W`. So `d` is known if it fits
    /// `n` limbs with its sign, which the caller ensures. `out.len() <= cycle + n`.
    pub fn mend(self, out: &mut [u64], low: &mut [u64]) {
        sub_assign(low, &out[..low.len()]);
        let (d, is_negative) = (&*low, low[low.len() - 1] >> 63);
        add_assign(out, d);
        sub_word(&mut out[d.len()..], is_negative);
        let top = &mut out[self.cycle..];
        match self.wrap {
            Wrap::Cyclic => sub_assign(top, &d[..top.len()]),
            Wrap::Negacyclic => add_assign(top, &d[..top.len()]),
        };
    }

    /// Turns the wrapped product in `out` into the whole product of the `operands`, which has
    /// `excess = out.len() - cycle` limbs more than the cycle.
    ///
    /// The `d` of [`mend`](Self::mend) is then about the part that wrapped round, so it has `excess`
    /// limbs and a sign. The product's low `excess + 1` limbs need only as many of each operand.
    pub fn mend_product(self, cx: Context, out: &mut [u64], operands: [&[u64]; 2]) -> Result<()> {
        let low_len = out.len() - self.cycle + 1;
        let [first, second] = operands.map(|limbs| lowest(limbs, low_len));
        let mut low = memory::zeroed(first.len() + second.len())?;
        mul_into(cx.part(0, 1), &mut low, first, second)?;
        self.mend(out, &mut low[..low_len]);
        Ok(())
    }

    /// Cuts `value` into parts of `cycle` limbs and adds each to `out`, with alternating signs if
    /// negacyclic. Modulo `B^cycle ± 1`, that adds `value`. `out` is longer than the cycle, for the carries.
    pub fn add_folded(self, out: &mut [u64], value: &[u64]) {
        for (index, part) in value.chunks(self.cycle).enumerate() {
            let is_negated = self.wrap == Wrap::Negacyclic && index % 2 == 1;
            if is_negated {
                sub_assign(out, part)
            } else {
                add_assign(out, part)
            };
        }
    }
}
