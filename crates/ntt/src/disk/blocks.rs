//! A product whose shorter operand fits in RAM. The other is read once, in blocks, and no residues
//! are stored.
//!
//! A block of the product is the low part of its own block's product, plus the high part of the one
//! before, plus a carry of 0 or 1. A checkpoint has only the carry: the high part is computed again.

use super::checkpoint::{Phase, Position};
use super::overlap::{Notes, Steps};
use super::run::Run;
use super::scratch;
use crate::bigint::mul::longer_first;
use crate::kernel::limbs::trimmed;
use crate::product::Second;
use crate::product::primes::{PrimeProduct, Request, Sequence};
use crate::runtime::memory;
use crate::stages::{Digit, MatrixRecipe};
use crate::storage::file::File;
use crate::{Engine, Result};
use bytemuck::cast_slice_mut;

/// Runs from the position `from` to the end. Returns the product's file.
pub(super) fn finish(run: Run, engine: &Engine, arena: &mut [u64], from: Position) -> Result<File> {
    let (plan, recipe, len) = (run.plan, &run.plan.recipe, run.plan.piece_words());
    let file = run.scratch.open(scratch::PRODUCT, plan.product_bytes())?;
    let sink = recipe.sink(run.cx.isa)?;
    let longer = usize::from(recipe.words[1] > recipe.words[0]);
    let mut short = memory::zeroed(plan.short_words())?;
    run.read_operand(1 - longer, &mut short, 0)?;
    let (mut product, mut high) =
        (memory::zeroed(len + short.len())?, memory::zeroed(short.len())?);

    if let Some(before) = from.step.checked_sub(1) {
        run.read_operand(longer, &mut arena[..len], before * len)?;
        multiply(engine, recipe, &mut product, &arena[..len], &short)?;
    }
    let mut carry = from.notes.first().is_some_and(|&carry| carry > 0);
    let steps = Steps {
        range: from.step..plan.parts(),
        lens: plan.buffer_lens(Phase::Back),
        read: &|step, block| run.read_operand(longer, block, step * len),
        compute: &mut |step, block, out| {
            high.copy_from_slice(&product[len..]);
            multiply(engine, recipe, &mut product, block, &short)?;
            out.copy_from_slice(&product[..len]);
            let (low, rest) = out.split_at_mut(high.len());
            carry = add(low, &high, carry, recipe.digit.max_word());
            carry = sink.add_carry(cast_slice_mut(rest), carry.into()) > 0;
            run.share(Phase::Back, step).done().map(|()| Notes::from([carry.into()]))
        },
        write: &|step, out, notes| {
            file.write_words(out, step * len)?;
            file.evict()?;
            run.after_step(&file, Phase::Back, step, notes)
        },
    };
    run.io.run(steps, arena)?;
    run.save(&file, Position::start_of(Phase::Done))?;
    Ok(file)
}

/// `out = a * b` in RAM, in the recipe's words.
fn multiply(
    engine: &Engine,
    recipe: &MatrixRecipe,
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
) -> Result<()> {
    let (long, short) = longer_first(trimmed(a), trimmed(b));
    let (out, zeros) = out.split_at_mut(long.len() + short.len());
    zeros.fill(0);
    if short.is_empty() || matches!(recipe.digit, Digit::Bits(_)) {
        return engine.mul_into(out, long, short);
    }
    engine.quiet_call(|cx| {
        let request = Request::whole([long.len(), short.len()], Second::of(long, short), false);
        let mut product = PrimeProduct::plan(cx, recipe.primes, request)?;
        product.build_tables(cx)?;
        product.run(cx, [long, short].map(Sequence::words), &*recipe.sink(cx.isa)?, out)
    })
}

/// Adds `more` and `carry` to as many words, each at most `max`, and returns the carry out.
fn add(words: &mut [u64], more: &[u64], carry: bool, max: u64) -> bool {
    words.iter_mut().zip(more).fold(carry, |carry, (word, &more)| {
        let sum = u128::from(*word) + u128::from(more) + u128::from(carry);
        let overflows = sum > u128::from(max);
        *word = (sum - u128::from(overflows) * (u128::from(max) + 1)) as u64;
        overflows
    })
}
