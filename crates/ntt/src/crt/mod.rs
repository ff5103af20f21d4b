//! The Chinese remainder theorem: which primes a product takes, and how its terms are rebuilt from
//! their residues.

mod basis;
mod garner;
pub(crate) mod primes;

pub(crate) use basis::Basis;
pub(crate) use garner::{Garner, Radices};
