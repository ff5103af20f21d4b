//! Burnikel and Ziegler's recursive division, down to schoolbook.

use crate::Result;
use crate::bigint::mul::{mul_into, prefers_basecase};
use crate::kernel::basecase;
use crate::kernel::limbs::division::{self, TopLimbs};
use crate::kernel::limbs::{add_assign, sub_assign, sub_word};
use crate::runtime::{Context, InstructionSet, memory};
use crate::tuning::{DIV_STACK_LIMBS, DIV_UNREPORTED_AREA};

/// Fills `quotient`, and leaves the remainder in the low limbs of `window`. The divisor's top bit
/// is set.
pub(in crate::bigint) fn divide(
    cx: Context,
    quotient: &mut [u64],
    window: &mut [u64],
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
    let (isa, top) = (cx.settings.isa()?, TopLimbs::of(divisor));
    let mut recursion = Recursion { cx: cx.part(0, 1), isa, top, scratch };

    let (step, mut end) = ((DIV_UNREPORTED_AREA >> len.ilog2()).max(2 * len), total);
    while end > 0 {
        let start = end.saturating_sub(step);
        recursion.divide(&mut quotient[start..end], &mut window[start..end + len], divisor)?;
        cx.part(end - start, total).done()?;
        end = start;
    }
    Ok(())
}

struct Recursion<'a> {
    cx: Context<'a>,
    isa: InstructionSet,
    /// Those of every divisor on the way down.
    top: TopLimbs,
    /// As long as the divisor.
    scratch: &'a mut [u64],
}

impl Recursion<'_> {
    fn divide(&mut self, quotient: &mut [u64], window: &mut [u64], divisor: &[u64]) -> Result<()> {
        if divisor.len() <= division::MAX_LIMBS {
            let top = self.top;
            self.isa.vectorize(
                #[inline(always)]
                move || division::divide(quotient, window, divisor, top),
            );
            return Ok(());
        }
        if 3 * quotient.len() <= 2 * divisor.len() {
            return self.by_tops(quotient, window, divisor);
        }
        let (low, high) = quotient.split_at_mut(quotient.len() / 2);
        self.divide(high, &mut window[low.len()..], divisor)?;
        self.divide(low, &mut window[..low.len() + divisor.len()], divisor)
    }

    /// Divides by as many limbs of the divisor as the quotient has, and one more. That quotient is
    /// seldom too large, and then by 1.
    fn by_tops(&mut self, quotient: &mut [u64], window: &mut [u64], divisor: &[u64]) -> Result<()> {
        let len = divisor.len();
        let (low, top) = divisor.split_at(len - quotient.len() - 1);
        if window[len - 1..].iter().rev().eq(top.iter().rev()) {
            // The tops' quotient would overflow, and the true one is all ones.
            quotient.fill(u64::MAX);
            sub_assign(&mut window[quotient.len()..], divisor);
            add_assign(window, divisor);
            return Ok(());
        }
        self.divide(quotient, &mut window[low.len()..], top)?;

        let product = &mut self.scratch[..len - 1];
        let (long, short) =
            if low.len() < quotient.len() { (&*quotient, low) } else { (low, &*quotient) };
        if prefers_basecase(self.cx.settings, long.len(), short.len())? {
            basecase::multiply(self.isa, product, long, short);
        } else {
            mul_into(self.cx, product, long, short)?;
        }
        if sub_assign(&mut window[..len], product) {
            add_assign(&mut window[..len], divisor);
            sub_word(quotient, 1);
        }
        Ok(())
    }
}
