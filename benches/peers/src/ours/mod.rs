//! Our own contestants: the working tree, and with `run --against` an earlier commit beside it.

use bench_harness::Contestant;
use ntt::Multiplier;
use rayon::ThreadPool;

pub const NTT: &str = "ntt";
pub const EARLIER: &str = "earlier";

/// What we are raced on.
#[derive(Clone, Copy)]
pub enum Work<'a, 'pool> {
    /// `mul_into`, or `square_into` when there is no `b`. The clock runs inside the pool, if given.
    Product {
        a: &'a [u64],
        b: Option<&'a [u64]>,
        multiplier: Multiplier,
        pool: Option<&'pool ThreadPool>,
    },
    /// `mul`, with its allocation.
    AllocatedProduct(&'a [u64], &'a [u64]),
    /// In the narrowest word that holds the modulus.
    Convolution(&'a [u64], &'a [u64], u64),
    /// In 64-bit words, whatever the modulus.
    WideConvolution(&'a [u64], &'a [u64], u64),
    /// A negacyclic forward and inverse transform, in the narrowest word.
    RoundTrip(&'a [u64], u64),
    Parse(&'a str),
    Print(&'a str),
    /// A dividend and a divisor.
    Division(&'a [u64], &'a [u64]),
    /// The same, with the divisor prepared off the clock.
    PreparedDivision(&'a [u64], &'a [u64]),
    SquareRoot(&'a [u64]),
    /// 3 to this power.
    PowerOfThree(u64),
    /// A base, an exponent and a modulus.
    ModularPower(&'a [Vec<u64>; 3]),
    ManyFactors(&'a [[u64; 1]]),
    /// A product modulo `2^bits - 1`.
    Mersenne(&'a [u64], &'a [u64], u64),
}

impl<'a> Work<'a, '_> {
    pub fn product(a: &'a [u64], b: Option<&'a [u64]>) -> Self {
        Self::Product { a, b, multiplier: Multiplier::Auto, pool: None }
    }
}

/// Us, the earlier commit if there is one, and then `peers`.
pub fn against<'a>(work: Work<'_, 'a>, peers: Vec<Contestant<'a>>) -> Vec<Contestant<'a>> {
    let mut field = vec![current(NTT, work)];
    #[cfg(feature = "earlier")]
    field.push(earlier::calls::contestant(EARLIER, work));
    field.extend(peers);
    field
}

pub use current::calls::{contestant as current, returning};

// The same calls, compiled once for each version of the library.
#[path = "."]
mod current {
    use ntt as library;
    pub mod calls;
}

#[cfg(feature = "earlier")]
#[path = "."]
mod earlier {
    use ntt_earlier as library;
    pub mod calls;
}
