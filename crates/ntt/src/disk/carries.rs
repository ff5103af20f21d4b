//! Adding the carry out of each row to the rows after it, in the product's file.
//!
//! An addition in place cannot be done again after a crash. So its outcome is worked out first, as a
//! *patch* for each row but the first, and goes into a checkpoint before anything is written.

use crate::Result;
use crate::product::Sink;
use crate::runtime::memory;
use crate::stages::MatrixRecipe;
use crate::storage::file::File;
use bytemuck::cast_slice_mut;

/// The first words of a row, its *head*, which the carry into it is added to. A carry is below 2^128, and
/// so fits this many words in any base.
const HEAD_WORDS: usize = 3;
/// A patch has the row's new head, then the number of words after it that a ripple turns to zero, and
/// then the new value of the word at which the ripple stops.
pub(super) const PATCH_WORDS: usize = HEAD_WORDS + 2;
/// The most words of a long ripple that are read or cleared at once.
const RIPPLE_WORDS: usize = 1 << 15;

/// Works out the patches, and writes nothing. `carries` has the carry out of each row. That of the last
/// row is 0, as that row holds the product's top.
pub(super) fn patches(
    file: &File,
    recipe: &MatrixRecipe,
    sink: &dyn Sink,
    carries: &[u128],
) -> Result<Vec<u64>> {
    let (mut patches, mut rippled) = (Vec::new(), 0);
    for (row, carry) in (1..recipe.rows).zip(carries) {
        let (start, mut head, mut stop) = (row * recipe.row_words(), [0; HEAD_WORDS], [0]);
        file.read_words(&mut head, start)?;
        rippled = sink.add_carry(cast_slice_mut(&mut head), carry + rippled);
        let most = if rippled > 0 { recipe.row_words() - HEAD_WORDS - 1 } else { 0 };
        let zeros = count_full_words(file, start + HEAD_WORDS, most, recipe.digit.max_word())?;
        file.read_words(&mut stop, start + HEAD_WORDS + zeros)?;
        rippled = sink.add_carry(cast_slice_mut(&mut stop), rippled);
        patches.extend(head.into_iter().chain([zeros as u64, stop[0]]));
    }
    Ok(patches)
}

/// How many words from `start` on are `full`, up to `most`.
fn count_full_words(file: &File, start: usize, most: usize, full: u64) -> Result<usize> {
    let mut words = memory::zeroed(most.min(RIPPLE_WORDS))?;
    for done in (0..most).step_by(RIPPLE_WORDS) {
        let words = &mut words[..RIPPLE_WORDS.min(most - done)];
        file.read_words(words, start + done)?;
        if let Some(index) = words.iter().position(|&word| word != full) {
            return Ok(done + index);
        }
    }
    file.evict().map(|()| most)
}

/// Writes the `patches`. Doing so again after a crash is harmless.
pub(super) fn apply(file: &File, recipe: &MatrixRecipe, patches: &[u64]) -> Result<()> {
    let mut cleared = memory::zeroed(RIPPLE_WORDS)?;
    for (row, &[mut head @ .., zeros, stop]) in (1..).zip(patches.as_chunks::<PATCH_WORDS>().0) {
        let start = row * recipe.row_words() + HEAD_WORDS;
        let zeros = (zeros as usize).min(recipe.row_words() - HEAD_WORDS - 1);
        file.write_words(&mut head, start - HEAD_WORDS)?;
        for done in (0..zeros).step_by(RIPPLE_WORDS) {
            file.write_words(&mut cleared[..RIPPLE_WORDS.min(zeros - done)], start + done)?;
        }
        file.write_words(&mut [stop], start + zeros)?;
        if zeros > RIPPLE_WORDS {
            file.evict()?;
        }
    }
    file.evict()
}
