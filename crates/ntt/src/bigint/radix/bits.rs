//! Radices that are powers of two: conversion only regroups bits.

use super::base::Base;
use super::blank_text;
use super::digits::{digit_value, digit_with_value};
use crate::Result;
use crate::kernel::limbs::trim;
use crate::runtime::{Context, memory};
use crate::tuning::UNREPORTED_BYTES;

/// This many digits are converted at once. They have at most 40 bits.
const GROUP: usize = 8;

/// The trimmed limbs of validated `digits`.
pub(super) fn parse(cx: Context, digits: &[u8], base: Base) -> Result<Vec<u64>> {
    let width = base.twos();
    let read = |group: &[u8]| {
        let values = group.iter().map(|&digit| digit_value(digit));
        u128::from(values.fold(0, |bits, value| (bits << width) | value))
    };
    let mut limbs = memory::with_capacity(digits.len().div_ceil(64) * width + 2)?;
    let (head, groups) = digits.as_rchunks::<GROUP>();
    let (mut pending, mut pending_bits) = (0, 0);
    for chunk in groups.rchunks(UNREPORTED_BYTES / GROUP) {
        for group in chunk.iter().rev() {
            pending |= read(group) << pending_bits;
            pending_bits += GROUP * width;
            if pending_bits >= 64 {
                limbs.push(pending as u64);
                (pending, pending_bits) = (pending >> 64, pending_bits - 64);
            }
        }
        cx.part(chunk.len(), groups.len()).done()?;
    }
    pending |= read(head) << pending_bits;
    limbs.extend([pending as u64, (pending >> 64) as u64]);
    trim(&mut limbs);
    Ok(limbs)
}

/// The digits of trimmed `limbs`, perhaps after some zeros.
pub(super) fn print(cx: Context, limbs: &[u64], base: Base) -> Result<Vec<u8>> {
    let width = base.twos();
    let mut text = blank_text(limbs, GROUP, (GROUP * width) as u64)?;
    let mut limbs = limbs.iter().copied();
    let (mut pending, mut pending_bits) = (0, 0);
    let groups = text.len() / GROUP;
    for chunk in text.as_chunks_mut::<GROUP>().0.rchunks_mut(UNREPORTED_BYTES / GROUP) {
        for group in chunk.iter_mut().rev() {
            if pending_bits < GROUP * width {
                pending |= u128::from(limbs.next().unwrap_or(0)) << pending_bits;
                pending_bits += 64;
            }
            let mut bits = pending as u64;
            for digit in group.iter_mut().rev() {
                *digit = digit_with_value((bits & (base.radix - 1)) as u8);
                bits >>= width;
            }
            pending >>= GROUP * width;
            pending_bits -= GROUP * width;
        }
        cx.part(chunk.len(), groups).done()?;
    }
    Ok(text)
}
