//! Bailey's six-step transform, over any [`Matrix`](crate::storage::Matrix).
//!
//! | The textbook's step | Here |
//! |---|---|
//! | 1 to 3: transpose, transform the columns, transpose back | `column_pass`: one strip of columns at a time, wide enough for whole vectors and narrow enough to stay in cache, so nothing is transposed |
//! | 4: multiply by twiddle factors | nothing: row `r` is node `root_node * height + r` of the tree, whose own twiddles include them |
//! | 5: transform the rows | `transform::rows`, which radix-2 shares. It also multiplies and transforms back while a row is in cache |
//! | 6: transpose | `bit_reversal`, only for a spectrum in natural order |
//!
//! The column pass and the row pass share nothing but the matrix.

mod column_pass;

pub(crate) use column_pass::{Discard, Drain, Stacked};
