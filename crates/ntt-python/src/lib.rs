//! `ntt._native`, the private half of the Python package. It sees only words: signs, types and
//! texts' syntax are handled in `python/ntt/`.

#[cfg(target_endian = "big")]
compile_error!("the package passes limbs as little-endian bytes");

mod convolution;
mod engine;
mod integers;
mod pickle;
mod plan;
mod polynomial;
mod run;
mod words;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::convolution::{convolve_exact, convolve_modular};
    #[pymodule_export]
    use crate::engine::{
        backend, kept_memory, release_memory, set_kept_memory, set_threads, threads, version,
    };
    #[pymodule_export]
    use crate::integers::{
        binomial, div_rem, factorial, from_digits, gcd, mod_inverse, mul, pow_mod, power, product,
        root, to_digits,
    };
    #[pymodule_export]
    use crate::pickle::pickled;
    #[pymodule_export]
    use crate::plan::{Plan, Primes};
    #[pymodule_export]
    use crate::polynomial::{
        evaluate, exp_series, interpolate, inverse_series, log_series, polynomial_div_rem,
        polynomial_product,
    };
    #[pymodule_export]
    use crate::words::Limbs;
}
