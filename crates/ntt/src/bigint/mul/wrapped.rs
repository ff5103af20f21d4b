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
    /// Turns the number `W` in `out` into the `X ≡ W` whose low limbs are `low`. Both numbers are in
    /// two's complement, modulo `B^out.len()`. `low` is overwritten.
    ///
    /// Since `X ≡ W`, there is a `d` with `X = W + d (1 + B^cycle)`, or with `1 - B^cycle` if the
    /// modulus is cyclic. Modulo `B^n`, where `n = low.len() <= cycle`, that reads `d = X - W`. So `d` is
    /// known if it fits `n` limbs with its sign, which the caller ensures. `out.len() <= cycle + n`.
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

    /// Adds to `out`, which is longer than the cycle, a number that is congruent to `value` and has
    /// little more than a cycle of limbs. `B^cycle` is congruent to 1, or to -1 if negacyclic.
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
