//! Which races, and which of their sizes, each row of a table sums up.

use std::ops::RangeInclusive;

pub struct Row {
    pub work: &'static str,
    /// The names of the data files.
    pub races: &'static [&'static str],
    pub sizes: RangeInclusive<usize>,
}

const ALL: RangeInclusive<usize> = 0..=usize::MAX;

const fn row(
    work: &'static str,
    races: &'static [&'static str],
    sizes: RangeInclusive<usize>,
) -> Row {
    Row { work, races, sizes }
}

pub const HEADLINE: &[Row] = &[
    row("Products of 8 to 400 limbs", &["medium"], ALL),
    row("Products of 512 to 50,000 limbs", &["mul"], 0..=50_000),
    row("Products of 50,000 to 4M limbs", &["mul"], 50_001..=usize::MAX),
    row("Division, 4K to 1M limbs", &["division"], ALL),
    row("gcd, 16K to 1M limbs", &["gcd"], ALL),
    row("Parsing decimal text", &["parse"], ALL),
    row("Printing decimal text", &["print"], ALL),
    row("Convolution modulo 998244353", &["convolution-998244353"], ALL),
    row("Convolution modulo 2^64 - 59", &["convolution-18446744073709551557"], ALL),
    row("Inverse series modulo 998244353", &["polynomial-inverse-998244353"], ALL),
    row("Transforms modulo 998244353", &["plan-30-bit"], ALL),
    row("Transforms modulo a 50-bit prime", &["plan-50-bit"], ALL),
];

pub const PRODUCTS: &[Row] = &[
    row("Products of 8 to 99 limbs", &["medium"], 0..=99),
    row("Products of 100 to 400 limbs", &["medium"], 100..=400),
    row("Products of 512 to 5,000 limbs", &["mul"], 0..=5_000),
    row("Products of 5,000 to 50,000 limbs", &["mul"], 5_001..=50_000),
    row("Products of 50,000 to 500,000 limbs", &["mul"], 50_001..=500_000),
    row("Products of 500,000 to 4M limbs", &["mul"], 500_001..=usize::MAX),
    row("Squares of 8 to 99 limbs", &["medium-square"], 0..=99),
    row("Squares of 100 to 400 limbs", &["medium-square"], 100..=400),
    row("Squares of 512 to 50,000 limbs", &["square"], 0..=50_000),
    row("Squares of 50,000 to 4M limbs", &["square"], 50_001..=usize::MAX),
    row("Lopsided products, 100,000 x 700 to 2M x 500,000", &["lopsided"], ALL),
    row("Two threads each, 16K to 4M limbs", &["threads"], ALL),
    row("Int multiplier pinned, 4K to 1M limbs", &["pinned-int"], ALL),
    row("Double multiplier pinned, 4K to 1M limbs", &["pinned-double"], ALL),
    row("The first product of a process, 64 to 4M limbs", &["first-call"], ALL),
];

pub const LARGE: &[Row] = &[
    row("Products of 54,000 to 6.9M limbs, at FLINT's best", &["large"], 0..=10_000_000),
    row("Products of 13.8M limbs", &["large"], 10_000_001..=usize::MAX),
    row("Squares of 54,000 to 6.9M limbs, likewise", &["large-square"], ALL),
    row("Products on two threads each, likewise", &["large-threads"], ALL),
    row("Convolution in `u64` modulo 998244353", &["large-convolution-998244353"], ALL),
    row("Convolution in `u64` modulo 10^9 + 7", &["large-convolution-1000000007"], ALL),
    row("Convolution in `u64` modulo 2^64 - 59", &["large-convolution-18446744073709551557"], ALL),
];

pub const PORTABLE: &[Row] = &[row("Products of 512 to 1M limbs", &["mul"], ALL)];

pub const CONVOLUTIONS: &[Row] = &[
    row("Convolution modulo 998244353", &["convolution-998244353"], ALL),
    row("Convolution modulo 10^9 + 7", &["convolution-1000000007"], ALL),
    row("Convolution modulo 2^64 - 59", &["convolution-18446744073709551557"], ALL),
];

pub const TRANSFORMS: &[Row] = &[
    row("Transforms modulo 8380417, 2^8 to 2^10 terms", &["plan-ml-dsa"], ALL),
    row("Transforms modulo 998244353", &["plan-30-bit"], ALL),
    row("Transforms modulo BabyBear, of 31 bits", &["plan-babybear"], ALL),
    row("Transforms modulo KoalaBear, of 31 bits", &["plan-koalabear"], ALL),
    row("Transforms modulo a 50-bit prime", &["plan-50-bit"], ALL),
    row("Transforms modulo a 62-bit prime", &["plan-62-bit"], ALL),
    row("Transforms modulo Goldilocks", &["plan-goldilocks"], ALL),
];

pub const PROVERS: &[Row] = &[
    row("BabyBear transforms, one thread", &["prover-babybear-transform-1"], ALL),
    row("BabyBear extensions, one thread", &["prover-babybear-extension-1"], ALL),
    row("KoalaBear transforms, one thread", &["prover-koalabear-transform-1"], ALL),
    row("KoalaBear extensions, one thread", &["prover-koalabear-extension-1"], ALL),
    row("Goldilocks transforms, one thread", &["prover-goldilocks-transform-1"], ALL),
    row("Goldilocks extensions, one thread", &["prover-goldilocks-extension-1"], ALL),
    row("BabyBear transforms, two threads", &["prover-babybear-transform-2"], ALL),
    row("BabyBear extensions, two threads", &["prover-babybear-extension-2"], ALL),
    row("KoalaBear transforms, two threads", &["prover-koalabear-transform-2"], ALL),
    row("KoalaBear extensions, two threads", &["prover-koalabear-extension-2"], ALL),
    row("Goldilocks transforms, two threads", &["prover-goldilocks-transform-2"], ALL),
    row("Goldilocks extensions, two threads", &["prover-goldilocks-extension-2"], ALL),
];

pub const TEXT: &[Row] = &[
    row("Parsing 10^5 to 10^7 decimal digits", &["parse"], ALL),
    row("Printing 10^5 to 10^7 decimal digits", &["print"], ALL),
];

pub const DIVISION: &[Row] = &[
    row("2n / n division, 16 to 2,000 limbs", &["division-small"], ALL),
    row("2n / n division, 4K to 1M limbs", &["division"], ALL),
    row("200,000 limbs, by divisors of 1 to 199,999", &["division-shapes"], ALL),
    row("2n / n by a prepared divisor, 16 to 500,000 limbs", &["divisor"], ALL),
    row("Square roots of 2 to 64 limbs", &["sqrt-small"], 0..=64),
    row("Square roots of 100 to 3,000 limbs", &["sqrt-small"], 65..=3_000),
    row("Square roots of 4K to 1M limbs", &["sqrt"], ALL),
    row("Mersenne products of 64 to 1M limbs", &["mersenne"], ALL),
    row("Powers of 3, of 100 to 1M limbs", &["pow"], ALL),
    row("Powers modulo odd numbers of 4 to 64 limbs", &["pow-mod-odd"], ALL),
    row("Powers modulo even numbers of 4 to 64 limbs", &["pow-mod-even"], ALL),
    row("Modular powers of 128 to 10,000 limbs, to 256-bit exponents", &["pow-mod"], ALL),
    row("Products of 100 to 1M factors of one limb", &["product"], ALL),
    row("Factorials of 10^5 to 10^7", &["factorial"], ALL),
    row("gcd, 16 to 2,000 limbs", &["gcd-small"], ALL),
    row("gcd, 16K to 1M limbs", &["gcd"], ALL),
    row("Modular inverses, 16K to 1M limbs", &["inverse"], ALL),
];

/// A row for each operation on polynomials, modulo each of the primes, which come with their names.
macro_rules! polynomials {
    ($($prime:literal $name:literal),*) => {
        &[$(
            row(concat!("Inverse series modulo ", $name), &[concat!("polynomial-inverse-", $prime)], ALL),
            row(concat!("Logarithms modulo ", $name), &[concat!("polynomial-log-", $prime)], ALL),
            row(concat!("Exponentials modulo ", $name), &[concat!("polynomial-exp-", $prime)], ALL),
            row(concat!("Polynomial division modulo ", $name), &[concat!("polynomial-division-", $prime)], ALL),
            row(concat!("Products of linear factors modulo ", $name), &[concat!("polynomial-product-", $prime)], ALL),
            row(concat!("Evaluation modulo ", $name), &[concat!("polynomial-evaluation-", $prime)], ALL),
            row(concat!("Interpolation modulo ", $name), &[concat!("polynomial-interpolation-", $prime)], ALL),
        )*]
    };
}

pub const POLYNOMIALS: &[Row] = polynomials!("998244353" "998244353", "1000000007" "10^9 + 7", "18446744073709551557" "2^64 - 59");

/// The rows that cover every race, each size once.
pub const EVERY_RACE: &[&[Row]] =
    &[PRODUCTS, LARGE, CONVOLUTIONS, TRANSFORMS, PROVERS, TEXT, DIVISION, POLYNOMIALS];
