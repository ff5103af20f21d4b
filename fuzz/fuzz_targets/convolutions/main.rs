//! Convolutions and transforms against num-bigint and Horner's rule.

#![no_main]

mod modular;
mod oracle;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use ntt_fuzz::{Recipe, Settings, pick};

use oracle::Wrap;

const MAX_LOG_LEN: u8 = 11;
const MAX_TERMS: usize = 1 << MAX_LOG_LEN;
const KNOWN_PRIMES: [u64; 10] =
    [2, 3, 17, 257, 12_289, 65_537, 8_380_417, 998_244_353, 2_013_265_921, 0xffff_ffff_0000_0001];

#[derive(Arbitrary, Debug)]
struct Case {
    settings: Settings,
    call: Call,
    modulus: Modulus,
    /// Whether to use `u32` words if the modulus fits in one.
    narrow: bool,
    a: Recipe,
    /// With none, `a` is squared.
    b: Option<Recipe>,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Call {
    Wrapping,
    Exact { shift: u8 },
    Modular(ModularCall),
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum ModularCall {
    Linear,
    Prepared { other_len: Option<u16> },
    Wrapped(Wrap),
    Plan { wrap: Wrap, log_len: u8, probe: u16 },
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Modulus {
    Any(u64),
    /// The limits of the kernels are powers of two.
    NearPowerOfTwo {
        log: u8,
        offset: i8,
    },
    KnownPrime(u8),
    /// The largest prime of this size with roots for the longest plan.
    FoundPrime {
        bits: u8,
    },
    /// The next prime `c 2^16 + 1`: those below 2^30 have a field of their own.
    DigitPrime {
        c: u16,
    },
}

impl Modulus {
    fn value(self) -> u64 {
        match self {
            Self::Any(value) => value,
            Self::NearPowerOfTwo { log, offset } => {
                ((1i128 << (log % 65)) + i128::from(offset)) as u64
            }
            Self::DigitPrime { c } => {
                let mut candidates = (u64::from(c % (1 << 14))..).map(|c| c << 16 | 1);
                candidates.find(|&prime| ntt::Plan::cyclic(1, prime).is_ok()).expect("a prime")
            }
            Self::KnownPrime(index) => pick(&KNOWN_PRIMES, index),
            Self::FoundPrime { bits } => {
                let mut primes = ntt::find_primes(u32::from(18 + bits % 47), MAX_TERMS).unwrap();
                primes.next().expect("a prime of 18 to 64 bits")
            }
        }
    }

    fn is_known_to_be_prime(self) -> bool {
        matches!(self, Self::KnownPrime(_) | Self::FoundPrime { .. } | Self::DigitPrime { .. })
    }
}

fuzz_target!(|case: Case| check(&case));

fn check(case: &Case) {
    let engine = case.settings.engine();
    match case.call {
        Call::Wrapping => {
            let [a, b] = case.operands(u64::MAX, |word| word);
            assert_eq!(engine.wrapping(&a, &b), Ok(oracle::modular(&a, &b, 1 << 64)));
        }
        Call::Exact { shift } => {
            let [a, b] = case.operands(1 << 63, |word| word as i64 >> (shift % 64));
            let fitted = oracle::signed(&a, &b).into_iter().map(|term| term.try_into().ok());
            assert_eq!(engine.exact(&a, &b).ok(), fitted.collect::<Option<Vec<i128>>>());
        }
        Call::Modular(call) => {
            let modulus = case.modulus.value();
            match u32::try_from(modulus) {
                Ok(modulus) if case.narrow => modular::check(case, &engine, call, modulus),
                _ => modular::check(case, &engine, call, modulus),
            }
        }
    }
}

impl Case {
    fn operands<T>(&self, top: u64, term: impl Fn(u64) -> T) -> [Vec<T>; 2] {
        let recipes = [&self.a, self.b.as_ref().unwrap_or(&self.a)];
        recipes.map(|recipe| recipe.expand(MAX_TERMS, top).into_iter().map(&term).collect())
    }
}
