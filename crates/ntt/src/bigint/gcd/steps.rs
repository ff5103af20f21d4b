//! Runs of Euclid's steps, and the rows of integers that they multiply.

use crate::Result;
use crate::bigint::mul::{rows_times_matrix, trimmed_mul};
use crate::kernel::limbs::lehmer::{WordMatrix, row_times_words};
use crate::kernel::limbs::{add_assign, compare, trimmed};
use crate::runtime::{Context, memory};

/// Two integers. They may have high zero limbs.
pub(super) type Row = [Vec<u64>; 2];

/// A run of steps that takes `(a, b)` to `(a', b')`. It stands for the matrix `m` with
/// `(a; b) = m (a'; b')`, whose entries are not negative and whose determinant is 1.
pub(super) enum Steps {
    /// Those that Lehmer's method found.
    Words(WordMatrix),
    /// One division, which reduced number `reduced`: 0 for `a`, and 1 for `b`. The matrix is the identity, but
    /// for the quotient at `m[reduced][1 - reduced]`.
    Division { reduced: usize, quotient: Vec<u64> },
    /// Those that a half-gcd found.
    Matrix([Row; 2]),
}

impl Steps {
    /// Which number the last of them reduced. Reducing `a` adds the first column to the second, which leaves
    /// `m00 <= m01`. Reducing `b` adds the second to the first, which leaves `m00 > m01`.
    pub fn last_reduced(&self) -> usize {
        let is_a = match self {
            Self::Words(m) => m[0][0] <= m[0][1],
            Self::Division { reduced, .. } => return *reduced,
            Self::Matrix([first, _]) => compare(&first[0], &first[1]).is_le(),
        };
        usize::from(!is_a)
    }

    /// The transposed matrix. A row times it is the matrix itself times a column.
    pub fn transposed(self) -> Self {
        match self {
            Self::Words([[m00, m01], [m10, m11]]) => Self::Words([[m00, m10], [m01, m11]]),
            Self::Division { reduced, quotient } => {
                Self::Division { reduced: 1 - reduced, quotient }
            }
            Self::Matrix([[m00, m01], [m10, m11]]) => Self::Matrix([[m00, m10], [m01, m11]]),
        }
    }

    /// Multiplies each of the `rows` by the matrix.
    #[inline]
    pub fn multiply<const ROWS: usize>(&self, cx: Context, rows: &mut [Row; ROWS]) -> Result<()> {
        match self {
            Self::Words(m) => rows.iter_mut().try_for_each(|row| times_words(cx, row, *m)),
            Self::Division { reduced, quotient } => rows.iter_mut().try_for_each(|row| {
                let product = trimmed_mul(cx.part(1, ROWS), &row[*reduced], quotient)?;
                let sum = &mut row[1 - reduced];
                resize(sum, trimmed(sum).len().max(product.len()))?;
                if add_assign(sum, &product) { memory::push(sum, 1) } else { Ok(()) }
            }),
            Self::Matrix(m) => {
                *rows = rows_times_matrix(cx, rows.each_ref().map(limbs), m.each_ref().map(limbs))?;
                Ok(())
            }
        }
    }
}

pub(super) fn limbs([x, y]: &Row) -> [&[u64]; 2] {
    [x, y]
}

/// `[1, 0]` if `index` is 0, and else `[0, 1]`, each with room to grow to `capacity` limbs.
pub(super) fn unit_row(index: usize, capacity: usize) -> Result<Row> {
    let mut row = [memory::with_capacity(capacity)?, memory::with_capacity(capacity)?];
    memory::push(&mut row[index], 1)?;
    Ok(row)
}

#[inline(never)]
fn times_words(cx: Context, [x, y]: &mut Row, m: WordMatrix) -> Result<()> {
    if x.len() != y.len() {
        let len = x.len().max(y.len());
        resize(x, len)?;
        resize(y, len)?;
    }
    let (x_limbs, y_limbs) = (&mut x[..], &mut y[..]);
    let overflow = cx.isa.vectorize(
        #[inline(always)]
        move || row_times_words(x_limbs, y_limbs, m),
    );
    if overflow != [0, 0] {
        memory::push(x, overflow[0])?;
        memory::push(y, overflow[1])?;
    }
    Ok(())
}

/// Adds or drops high zero limbs.
fn resize(limbs: &mut Vec<u64>, len: usize) -> Result<()> {
    memory::reserve(limbs, len.saturating_sub(limbs.len()))?;
    limbs.resize(len, 0);
    Ok(())
}
