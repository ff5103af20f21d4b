//! The multipliers' slice products, on the widest lanes that the CPU has.

use super::{Float, FloatLanes, Isa, Scalar};
use bytemuck::{cast_slice, cast_slice_mut};

/// Returns `$work` with `$lanes` bound to the widest vector instruction set, if there is one.
macro_rules! return_on_widest {
    (|$lanes:ident| $work:expr) => {
        #[cfg(target_arch = "x86_64")]
        if let Some($lanes) = super::Avx512::detect() {
            return $work;
        } else if let Some($lanes) = super::Avx2::detect() {
            return $work;
        }
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        if let Some($lanes) = Some(super::Neon) {
            return $work;
        }
    };
}

/// The whole number nearest to `x`, for `0 <= x < 2^52`, in the low 52 bits.
#[inline(always)]
pub(crate) fn nearest(x: f64) -> u64 {
    (x + (1u64 << 52) as f64).to_bits()
}

/// `a[i] = product(a[i], b[i])`, for a short `product` that the compiler can vectorise.
pub(crate) fn zip_on_widest(a: &mut [u32], b: &[u32], product: impl Fn(u32, u32) -> u32) {
    return_on_widest!(|lanes| zip(lanes, a, b, product));
    zip(Scalar, a, b, product);
}

fn zip(lanes: impl Isa, a: &mut [u32], b: &[u32], product: impl Fn(u32, u32) -> u32) {
    lanes.enter(
        #[inline(always)]
        move || {
            for (a, &b) in a.iter_mut().zip(b) {
                *a = product(*a, b);
            }
        },
    );
}

/// Multiplies as many leading residues as lanes can, and returns how many that is.
pub(crate) fn mul_doubles_on_widest(a: &mut [f64], b: &[f64], modulus: u64) -> usize {
    return_on_widest!(|lanes| mul_doubles(lanes, a, b, modulus));
    0
}

fn mul_doubles<L: FloatLanes>(lanes: L, a: &mut [f64], b: &[f64], modulus: u64) -> usize {
    let Some(field) = Float::new(lanes, modulus) else { return 0 };
    let whole = a.len() / L::COUNT * L::COUNT;
    lanes.enter(
        #[inline(always)]
        move || {
            for (a, b) in cast_slice_mut(&mut a[..whole]).iter_mut().zip(cast_slice(&b[..whole])) {
                let product = field.mul_least(lanes.load(a), lanes.load(b));
                lanes.store(a, product);
            }
        },
    );
    whole
}
