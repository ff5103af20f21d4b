//! One pass over integers in files, from the lowest word up, to learn their residues.

use super::overlap::{BufferLens, Io, Notes, Steps};
use super::plan::PAGE_WORDS;
use super::{Format, Operand};
use crate::Result;
use crate::kernel::limbs::trimmed;
use crate::runtime::Context;
use crate::stages::{Digit, Fingerprint};

/// The most words of an integer in one step, and in one read.
const STEP_WORDS: usize = 1 << 18;
const READ_WORDS: usize = 1 << 16;

/// An arena that is enough for full speed.
pub(super) const ARENA_WORDS: usize = 4 * STEP_WORDS;

/// What a scan learns of one integer.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    pub fingerprint: Fingerprint,
    /// Its length in words, without high zeros.
    pub words: usize,
    /// Its highest nonzero word, or 0 if it is zero.
    pub top: u64,
    /// Whether it differs from the first integer of the scan. A square must be proved by comparing words,
    /// as equal residues could be chance.
    pub differs: bool,
}

/// Reads the `integers` side by side. `arena` has at least two pages for each.
pub(super) fn scan<const N: usize>(
    cx: Context,
    io: Io,
    arena: &mut [u64],
    (format, digit): (Format, Digit),
    integers: [&Operand; N],
) -> Result<[Summary; N]> {
    let len = STEP_WORDS.min(arena.len() / (2 * N * PAGE_WORDS) * PAGE_WORDS);
    let bytes = integers.iter().map(|integer| integer.len()).fold(0, u64::max);
    let count = bytes.div_ceil((len * format.word_bytes(digit)) as u64) as usize;
    let mut summaries = [Summary::default(); N];
    let steps = Steps {
        range: 0..count,
        lens: BufferLens { input: N * len, output: 0 },
        read: &|step, input| {
            input.chunks_mut(len).zip(integers).try_for_each(|(words, integer)| {
                io.scatter(words, READ_WORDS, &|index, words| {
                    integer.read(format, digit, words, step * len + index * READ_WORDS)
                })?;
                integer.file.evict()
            })
        },
        compute: &mut |step, input, _| {
            for (summary, words) in summaries.iter_mut().zip(input.chunks(len)) {
                summary.differs = summary.differs || *words != input[..len];
                if let words @ [.., top] = trimmed(words) {
                    summary.fingerprint =
                        summary.fingerprint + Fingerprint::of(digit, words, step * len);
                    (summary.words, summary.top) = (step * len + words.len(), *top);
                }
            }
            cx.part(1, count).done().map(|()| Notes::new())
        },
        write: &|_, _, _| Ok(()),
    };
    io.run(steps, arena)?;
    Ok(summaries)
}
