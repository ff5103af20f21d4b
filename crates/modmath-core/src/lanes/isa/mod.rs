//! One file per instruction set. All of this crate's `unsafe` is here.
#![allow(unsafe_code)]

/// Defines methods whose bodies are intrinsics that touch registers only.
#[cfg(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
macro_rules! instructions {
    ($(fn $name:ident($proof:ident $(, $arg:ident: $type:ty)*) -> $output:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name($proof $(, $arg: $type)*) -> $output {
            // SAFETY: the receiver exists only on a CPU with these instructions, and none of them
            // accesses memory.
            unsafe { $body }
        }
    )*};
}

mod emulated;
mod scalar;
pub use {emulated::EmulatedAvx512, scalar::Scalar};

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "x86_64")]
mod halves;
#[cfg(target_arch = "x86_64")]
pub use {avx2::Avx2, avx512::Avx512};

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
pub use neon::Neon;

/// Asks for the cache line at `address` to be brought near, where the CPU offers that.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch neither faults nor changes memory.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
