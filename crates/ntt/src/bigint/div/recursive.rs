//! Burnikel and Ziegler's recursive division, down to schoolbook.

use crate::Result;
use crate::bigint::mul::{longer_first, mul_into, prefers_base_case};
use crate::kernel::basecase;
use crate::kernel::limbs::division::{self, TopLimbs};
use crate::kernel::limbs::{add_assign, sub_assign, sub_word};
use crate::runtime::{Context, memory};
use crate::tuning::{DIV_STACK_LIMBS, DIV_UNREPORTED_AREA};

/// Fills `quotient`, and leaves the remainder in the low limbs of `dividend`. The divisor's top bit
/// is set.
pub(in crate::bigint) fn divide(
    cx: Context,
    quotient: &mut [u64],
    dividend: &mut [u64],
    divisor: &[u64],
) -> Result<()> {
    let (len, total) = (divisor.len(), quotient.len());
    let (mut on_stack, mut on_heap);
    let scratch = if len <= DIV_STACK_LIMBS {
        on_stack = [0; DIV_STACK_LIMBS];
        &mut on_stack[..]
    } else {
        on_heap = memory::zeroed(len)?;
        &mut on_heap[..]
    };
    let mut recursion = Recursion { cx: cx.part(0, 1), top: TopLimbs::of(divisor), scratch };

    // The quotient goes in steps from the top, so that the observer hears of each.
    let (step, mut end) = ((DIV_UNREPORTED_AREA >> len.ilog2()).max(2 * len), total);
    while end > 0 {
        let start = end.saturating_sub(step);
        recursion.divide(&mut quotient[start..end], &mut dividend[start..end + len], divisor)?;
        cx.part(end - start, total).done()?;
        end = start;
    }
    Ok(())
}

struct Recursion<'a> {
    cx: Context<'a>,
    /// The top two limbs of the divisor. The recursion only drops low limbs, so these never change.
    top: TopLimbs,
    /// Room for one product, as long as the divisor.
    scratch: &'a mut [u64],
}

impl Recursion<'_> {
    fn divide(
        &mut self,
        quotient: &mut [u64],
        dividend: &mut [u64],
        divisor: &[u64],
    ) -> Result<()> {
        if divisor.len() <= division::MAX_LIMBS {
            let top = self.top;
            self.cx.isa.vectorize(
                #[inline(always)]
                move || division::divide(quotient, dividend, divisor, top),
            );
            return Ok(());
        }
        if 3 * quotient.len() <= 2 * divisor.len() {
            return self.by_tops(quotient, dividend, divisor);
        }
        let (low, high) = quotient.split_at_mut(quotient.len() / 2);
        self.divide(high, &mut dividend[low.len()..], divisor)?;
        self.divide(low, &mut dividend[..low.len() + divisor.len()], divisor)
    }

    /// For a quotient that is shorter than the divisor. It divides by the divisor's top
    /// `quotient.len() + 1` limbs, and then subtracts the quotient times the rest. If that leaves a
    /// negative remainder, which is rare, the quotient was too large by 1.
    fn by_tops(
        &mut self,
        quotient: &mut [u64],
        dividend: &mut [u64],
        divisor: &[u64],
    ) -> Result<()> {
        let len = divisor.len();
        let (low, top) = divisor.split_at(len - quotient.len() - 1);
        if dividend[len - 1..].iter().rev().eq(top.iter().rev()) {
            // The tops' quotient would overflow, and the true one is all ones.
            quotient.fill(u64::MAX);
            sub_assign(&mut dividend[quotient.len()..], divisor);
            add_assign(dividend, divisor);
            return Ok(());
        }
        self.divide(quotient, &mut dividend[low.len()..], top)?;

        let product = &mut self.scratch[..len - 1];
        let (long, short) = longer_first(low, quotient);
        if prefers_base_case(self.cx, long.len(), short.len()) {
            basecase::multiply(self.cx.isa, product, long, short);
        } else {
            mul_into(self.cx, product, long, short)?;
        }
        if sub_assign(&mut dividend[..len], product) {
            add_assign(&mut dividend[..len], divisor);
            sub_word(quotient, 1);
        }
        Ok(())
    }
}
