//! Vector primitives, one file per instruction set. All of this crate's `unsafe` is here.
//!
//! An [`Isa`] value can only be had on a CPU with that instruction set, and offers its primitives
//! through the traits of `lanes.rs`.
//!
//! Vector code must run inside [`Isa::enter`] and be `#[inline(always)]` all the way down, closures
//! included. Anything else is still correct, but calls each instruction as a function.
#![allow(unsafe_code)]

/// Defines methods whose bodies are intrinsics that touch registers only.
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
macro_rules! instructions {
    ($(fn $name:ident($receiver:ident $(, $arg:ident: $type:ty)*) -> $output:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name($receiver $(, $arg: $type)*) -> $output {
            // SAFETY: the receiver exists only on a CPU with these instructions, and none of them
            // accesses memory.
            unsafe { $body }
        }
    )*};
}

/// Returns `$work` with `$lanes` bound to the widest vector instruction set, if there is one.
macro_rules! return_on_widest {
    (|$lanes:ident| $work:expr) => {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let Some($lanes) = $crate::isa::Avx512::detect() {
            return $work;
        } else if let Some($lanes) = $crate::isa::Avx2::detect() {
            return $work;
        }
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        if let Some($lanes) = Some($crate::isa::Neon) {
            return $work;
        }
    };
}
pub(crate) use return_on_widest;

mod caches;
mod carries;
mod emulated;
mod float_modes;
mod halves;
mod lanes;
mod scalar;
mod two_lanes;
mod word;
pub use caches::Cache;
pub use carries::{add_with_carry, sub_with_borrow};
pub use float_modes::with_default_floats;
pub use halves::HalfProducts;
pub use lanes::{
    BitLanes, DotLanes, FloatLanes, FmaLanes, FourierLanes, IfmaLanes, IntLanes, Lanes, MinLanes,
};
pub use {emulated::EmulatedAvx512, scalar::Scalar, two_lanes::TwoLanes, word::Word};

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod adx;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub use {adx::Adx, avx2::Avx2, avx512::Avx512};

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
pub use neon::Neon;

/// Evidence that the CPU supports an instruction set.
pub trait Isa: Copy + Send + Sync + 'static {
    /// The vector registers that a loop can keep values in, or 0 for portable code.
    const REGISTERS: usize = 0;

    /// Runs `work` compiled for this instruction set.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;

    /// Runs a few `instructions` that a kernel repeats many times. The compiler simplifies them once
    /// and then inlines the result, which shortens the build. The closure must borrow: one that moves
    /// words and vectors gets them packed together into registers.
    #[inline(always)]
    fn fragment<R>(self, instructions: impl FnOnce() -> R) -> R {
        instructions()
    }
}

/// Asks for the cache line at `address` to be brought near, where the CPU offers that.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: every x86-64 has SSE, and a prefetch neither faults nor changes memory.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(address.cast());
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    let _ = address;
}
