//! The choices that an engine can pin.

/// An instruction set that the kernels can run on. Results are the same on all of them.
///
/// The default is the widest that the CPU has. The environment variable `NTT_BACKEND`, read once,
/// caps it at `scalar`, `neon`, `avx2` or `avx512`, in that order. Any other value makes
/// products, convolutions, plans and what is built on them fail with [`UnknownBackend`](crate::Error::UnknownBackend).
///
/// ```
/// use ntt::{Backend, Engine};
///
/// for backend in Backend::available() {
///     assert_eq!(Engine::new().with_backend(backend)?.mul(&[6], &[7])?, [42]);
/// }
/// # Ok::<(), ntt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Portable code, with no vector instructions but those that the compiler picks.
    Scalar,
    /// NEON on AArch64.
    Neon,
    /// AVX2 with FMA and BMI2 on x86-64.
    Avx2,
    /// AVX-512 with IFMA and VNNI on x86-64.
    Avx512,
}

impl Backend {
    /// From the narrowest up.
    pub(crate) const ALL: [Self; 4] = [Self::Scalar, Self::Neon, Self::Avx2, Self::Avx512];
}

/// A way to multiply integers or to convolve sequences. All are exact, and give the same results.
///
/// [`Strategy::method`](crate::Strategy::method) tells which one a product takes. Products of decimal
/// text, products on disk and [`Plan`](crate::Plan)s work modulo primes, whatever is pinned.
///
/// ```
/// use ntt::{Engine, Method};
///
/// let a = vec![u64::MAX; 500];
/// for method in [Method::BaseCase, Method::FloatingPoint, Method::Primes] {
///     assert_eq!(Engine::new().with_method(method).square(&a)?, ntt::bigint::square(&a)?);
/// }
/// # Ok::<(), ntt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The fastest for the lengths, the back end and the memory limit.
    #[default]
    Auto,
    /// No transform: schoolbook or Karatsuba's method, and for convolutions the definition. It is the
    /// fastest up to about a hundred limbs. Pinned, it takes quadratic time at any length.
    BaseCase,
    /// A Fourier transform in complex doubles, on digits so narrow that rounding errors provably cannot
    /// change the result. It is the fastest for operands of medium length.
    ///
    /// Even when it is pinned, the primes take what it cannot do: operands of over about a million
    /// limbs, work over the memory limit, and every product on targets other than x86-64 and AArch64.
    /// Of convolutions it does only linear, unprepared ones of unsigned terms: alone modulo a prime of up to
    /// 32 bits, and otherwise in place of one of two or more primes, unless a multiplier is pinned.
    FloatingPoint,
    /// Number-theoretic transforms modulo a few primes, joined by the Chinese remainder theorem. It is
    /// the fastest for long operands, and needs half the memory of the floating-point transform.
    Primes,
}

/// The modular multiplier that transforms run on.
///
/// All give the same results. Each is a family of [`modmath_core`], with its own primes for products,
/// and runs in its vector form where the back end has one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Multiplier {
    /// The fastest family for the prime and the back end: int, double, or else
    /// [`LongModulus`](modmath_core::LongModulus).
    #[default]
    Auto,
    /// [`IntModulus`](modmath_core::IntModulus), for primes below 2^31. Big integers take five of 30 bits.
    Int,
    /// [`DoubleModulus`](modmath_core::DoubleModulus), for primes below 2^52, on vectors up to
    /// 2^50. Big integers take three of 48 or 49 bits.
    Double,
    /// [`LogTableModulus`](modmath_core::LogTableModulus), with 16-bit primes. Their transforms are
    /// short, so long products take quadratic time.
    LogTable,
}

impl Multiplier {
    pub(crate) fn max_modulus(self) -> u64 {
        match self {
            Self::Auto => u64::MAX,
            Self::Int => (1 << 31) - 1,
            Self::Double => (1 << 52) - 1,
            Self::LogTable => u16::MAX.into(),
        }
    }
}

/// The order in which a transform goes through memory. All give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Chosen by size and by the number of threads.
    #[default]
    Auto,
    /// Depth first. Best for what fits in cache, on a few threads.
    Radix2,
    /// As a matrix, by strips of columns and then by rows, which threads share.
    SixStep,
}
