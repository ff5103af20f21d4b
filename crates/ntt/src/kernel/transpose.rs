//! Between a few long rows and their words taken in turn, which is the natural order of a spectrum.

use crate::runtime::InstructionSet;
use std::array::from_fn;
use std::ops::Range;

/// Writes these `columns` of `rows` to their place in `mixed`, one column after another.
pub(crate) fn rows_to_columns<W: Copy>(
    isa: InstructionSet,
    height: usize,
    columns: Range<usize>,
    rows: &[W],
    mixed: &mut [W],
) {
    // With a constant height the compiler moves whole vectors, by shuffles.
    match height {
        3 => isa.vectorize(
            #[inline(always)]
            || gather::<W, 3>(columns, rows, mixed),
        ),
        5 => isa.vectorize(
            #[inline(always)]
            || gather::<W, 5>(columns, rows, mixed),
        ),
        _ => places(height, columns, rows.len()).for_each(|(from, to)| mixed[to] = rows[from]),
    }
}

/// Undoes [`rows_to_columns`].
pub(crate) fn columns_to_rows<W: Copy>(
    isa: InstructionSet,
    height: usize,
    columns: Range<usize>,
    mixed: &[W],
    rows: &mut [W],
) {
    match height {
        3 => isa.vectorize(
            #[inline(always)]
            || scatter::<W, 3>(columns, mixed, rows),
        ),
        5 => isa.vectorize(
            #[inline(always)]
            || scatter::<W, 5>(columns, mixed, rows),
        ),
        _ => places(height, columns, rows.len()).for_each(|(to, from)| rows[to] = mixed[from]),
    }
}

/// Where each word of `columns` is among the rows, and where among the columns.
fn places(
    height: usize,
    columns: Range<usize>,
    len: usize,
) -> impl Iterator<Item = (usize, usize)> {
    let row_len = len / height;
    columns.flat_map(move |c| (0..height).map(move |r| (r * row_len + c, c * height + r)))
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
