//! The inner loops. Each is written once, over the vector primitives or over a field.
//!
//! | Folder | Loops for |
//! |---|---|
//! | `ntt` | transforms modulo one prime, behind the trait [`Kernel`] |
//! | `crt` | Garner's method, and from its digits to limbs or residues |
//! | `fourier` | transforms in complex doubles, for medium products and convolutions |
//! | `basecase` | products that are too small for a transform |
//! | `direct` | convolutions that are too small for one |
//! | `limbs` | sums, shifts and schoolbook division on limbs, and cutting them into digits |
//!
//! `centring` and `doubles` convert single numbers for those loops. `select` picks the multiplier's
//! vector form that a prime runs on, and `transpose` puts the rows of a mixed-radix transform in order.
#![cfg_attr(
    not(target_arch = "x86_64"),
    allow(unused, reason = "no back end here calls the code for AVX-512")
)]

/// `for $i in 0..$count`, written out in full, for a constant count within the list. The optimiser
/// gives up on unrolling large bodies, and shuffles and registers need constant indices.
///
/// Each entry of the list is a copy of the body to compile, so nested loops give short lists.
#[cfg(not(unoptimized))]
macro_rules! unrolled {
    ($i:ident < $count:expr, $body:block) => {
        unrolled!($i in [0 1 2 3 4 5 6 7] < $count, $body)
    };
    ($i:ident in [$($value:literal)*] < $count:expr, $body:block) => {{
        const { assert!($count <= [$($value),*].len()) };
        $(if const { $value < $count } {
            let $i: usize = std::convert::identity($value);
            $body
        })*
    }};
}

#[cfg(unoptimized)]
macro_rules! unrolled {
    ($i:ident $(in $values:tt)? < $count:expr, $body:block) => {
        (0..$count).for_each(|$i: usize| $body)
    };
}

/// `for $k in 0..F::INTERLEAVE`, likewise: once for each of the blocks that are interleaved.
macro_rules! interleaved {
    ($k:ident, $body:block) => {
        unrolled!($k in [0 1] < F::INTERLEAVE, $body)
    };
}

pub(crate) mod basecase;
mod centring;
pub(crate) mod crt;
pub(crate) mod direct;
mod doubles;
pub(crate) mod fourier;
pub(crate) mod limbs;
mod ntt;
mod select;
pub(crate) mod tiles;
pub(crate) mod transpose;

pub(crate) use centring::Centring;
pub(crate) use ntt::{
    AnyBlocks, Blocks, Butterfly, CODELET, Direction, Factors, FirstPass, Kernel, MAX_ODD_RADIX,
    OddPass, Pass, Prefetcher, Region, Terms, TermsMut, Twiddles, pointwise, prefetch_after,
};
#[cfg(test)]
pub(crate) use select::reference_kernel;
pub(crate) use select::{KernelWord, uses_floats, word_bits};
