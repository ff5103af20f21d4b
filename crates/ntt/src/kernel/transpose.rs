//! Between a few long rows and their words taken in turn, which is the natural order of a spectrum.

use crate::runtime::InstructionSet;
use std::array::from_fn;
use std::ops::Range;

/// Runs `$body` with the number of rows, an odd prime up to 13, as a constant. The compiler then
/// moves whole vectors, by shuffles.
macro_rules! for_height {
    ($isa:ident, $height:expr, $body:ident $arguments:tt) => {
        $isa.vectorize(
            #[inline(always)]
            || match $height {
                3 => $body::<_, 3> $arguments,
                5 => $body::<_, 5> $arguments,
                7 => $body::<_, 7> $arguments,
                11 => $body::<_, 11> $arguments,
                _ => $body::<_, 13> $arguments,
            },
        )
    };
}

/// Writes these `columns` of `rows` to their place in `mixed`, one column after another.
pub(crate) fn rows_to_columns<W: Copy>(
    isa: InstructionSet,
    height: usize,
    columns: Range<usize>,
    rows: &[W],
    mixed: &mut [W],
) {
    for_height!(isa, height, gather(columns, rows, mixed));
}

/// Undoes [`rows_to_columns`].
pub(crate) fn columns_to_rows<W: Copy>(
    isa: InstructionSet,
    height: usize,
    columns: Range<usize>,
    mixed: &[W],
    rows: &mut [W],
) {
    for_height!(isa, height, scatter(columns, mixed, rows));
}

#[inline(always)]
fn gather<W: Copy, const HEIGHT: usize>(columns: Range<usize>, rows: &[W], mixed: &mut [W]) {
    let (row_len, mixed) =
        (rows.len() / HEIGHT, &mut mixed.as_chunks_mut::<HEIGHT>().0[columns.clone()]);
    let rows: [&[W]; HEIGHT] = from_fn(|r| &rows[r * row_len + columns.start..][..mixed.len()]);
    for (index, column) in mixed.iter_mut().enumerate() {
        *column = from_fn(|r| rows[r][index]);
    }
}

#[inline(always)]
fn scatter<W: Copy, const HEIGHT: usize>(columns: Range<usize>, mixed: &[W], rows: &mut [W]) {
    let (row_len, mixed) = (rows.len() / HEIGHT, &mixed.as_chunks::<HEIGHT>().0[columns.clone()]);
    let mut rows = rows.chunks_exact_mut(row_len);
    let mut rows: [&mut [W]; HEIGHT] =
        from_fn(|_| &mut rows.next().unwrap_or_default()[columns.start..][..mixed.len()]);
    for (index, column) in mixed.iter().enumerate() {
        rows.iter_mut().zip(column).for_each(|(row, &word)| row[index] = word);
    }
}
