//! Where the matrix of a six-step transform is kept: in `ram` as the kernels leave it, or `packed` for
//! a `file` or a message.

pub(crate) mod file;
pub(crate) mod packed;
mod ram;

pub(crate) use ram::Submatrix;

use crate::error::Result;
use crate::kernel::Region;

/// What a borrower does with the words, which tells a store outside RAM what to transfer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    /// It reads them, and they are not wanted afterwards.
    Read,
    /// It overwrites them all.
    Write,
    /// It reads and changes them.
    Update,
}

/// A rectangle of a stored matrix. It owns its words, so the parts that are taken off it can go to
/// different threads.
pub(crate) trait Matrix<W>: Send + Sized {
    /// Takes off the first `count` columns, or all that are left.
    fn take_columns(&mut self, count: usize) -> Self;

    /// Takes off the first `count` rows, or all that are left.
    fn take_rows(&mut self, count: usize) -> Self;

    /// Has the rectangle in RAM while `work` runs.
    fn lend(&mut self, access: Access, work: impl FnOnce(Submatrix<W>) -> Result<()>)
    -> Result<()>;

    /// Where the top left corner of this size lies in RAM, if it does, so that it can be prefetched.
    fn region(&self, rows: usize, columns: usize) -> Region;
}
