//! `ntt._native`, the private half of the Python package. It sees only words: signs, types and
//! texts' syntax are handled in `python/ntt/`.

#[cfg(target_endian = "big")]
compile_error!("the package passes limbs as little-endian bytes");

mod convolution;
mod engine;
mod integers;
mod plan;
mod run;
mod words;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::convolution::{convolve_exact, convolve_modular};
    #[pymodule_export]
    use crate::engine::{kept_memory, release_memory, set_kept_memory};
    #[pymodule_export]
    use crate::integers::{div_rem, from_digits, mul, power, product, sqrt, to_digits};
    #[pymodule_export]
    use crate::plan::Plan;
    #[pymodule_export]
    use crate::words::Limbs;
}
