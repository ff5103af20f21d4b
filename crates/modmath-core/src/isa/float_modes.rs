//! Shelter from the host program's floating-point modes.
//!
//! The proofs of the floating-point multipliers assume rounding to nearest and no traps, and so does
//! the compiler. Rust allows other modes only within one block of assembly, so a single block saves
//! the host's modes, sets the default ones, calls the work and puts the host's back.

/// Runs `work` with IEEE's default modes, and leaves the modes and the exception flags as they were.
///
/// If the modes were not the default, a panic in `work` aborts. On other targets than x86-64 and
/// AArch64 this only runs `work`.
#[inline(always)]
pub fn with_default_floats<T>(work: impl FnOnce() -> T) -> T {
    let (mut work, mut result) = (Some(work), None);
    registers::run_in_default_modes(&mut || result = work.take().map(|work| work()));
    result.expect("the work has run")
}

#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon")
))]
extern "C" fn trampoline(work: &mut &mut dyn FnMut()) {
    work();
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod registers {
    use core::arch::asm;

    /// In MXCSR: every exception masked, rounding to nearest, and no flushing to zero.
    const DEFAULT_MODES: u32 = 0x1F80;
    const FLAGS: u32 = 0x3F;

    #[inline(always)]
    fn read() -> u32 {
        let mut mxcsr = 0;
        // SAFETY: this writes four bytes, to a local of that size.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut mxcsr, options(nostack, preserves_flags)) };
        mxcsr
    }

    /// The work is opaque here, so the compiler cannot move its arithmetic across the switch.
    #[inline(never)]
    pub fn run_in_default_modes(mut work: &mut dyn FnMut()) {
        let hosts = read();
        if hosts & !FLAGS == DEFAULT_MODES {
            core::hint::black_box(&mut work)();
            if read() != hosts {
                // SAFETY: this changes only the exception flags, which Rust lets assembly change.
                unsafe {
                    asm!("ldmxcsr [{}]", in(reg) &raw const hosts, options(nostack, readonly))
                };
            }
            return;
        }
        let both = [hosts, DEFAULT_MODES];
        // SAFETY: the block ends in the modes that it began in. The stack is aligned for a call, has
        // the 32 bytes that Windows asks for, and the callee preserves r12. Its argument is in the
        // first register of either calling convention.
        unsafe {
            asm!(
                "ldmxcsr [r12 + 4]",
                "sub rsp, 32",
                "call {trampoline}",
                "add rsp, 32",
                "ldmxcsr [r12]",
                trampoline = in(reg) super::trampoline as extern "C" fn(_),
                in("r12") &raw const both,
                inout("rdi") &raw mut work => _,
                inout("rcx") &raw mut work => _,
                clobber_abi("C"),
            );
        }
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod registers {
    use core::arch::asm;

    /// FPCR holds the modes, and is zero by default. FPSR holds the flags.
    #[inline(never)]
    pub fn run_in_default_modes(mut work: &mut dyn FnMut()) {
        let (modes, flags): (u64, u64);
        // SAFETY: this only reads two registers that every program may read.
        unsafe {
            asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) modes, out(reg) flags, options(nostack))
        };
        if modes == 0 {
            core::hint::black_box(&mut work)();
        } else {
            // SAFETY: the block ends in the modes that it began in, as the callee preserves x20.
            unsafe {
                asm!(
                    "msr fpcr, xzr",
                    "blr {trampoline}",
                    "msr fpcr, x20",
                    trampoline = in(reg) super::trampoline as extern "C" fn(_),
                    in("x20") modes,
                    inout("x0") &raw mut work => _,
                    clobber_abi("C"),
                );
            }
        }
        // SAFETY: this changes only the exception flags, which Rust lets assembly change.
        unsafe { asm!("msr fpsr, {}", in(reg) flags, options(nostack)) };
    }
}

#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon")
)))]
mod registers {
    pub fn run_in_default_modes(work: &mut dyn FnMut()) {
        work();
    }
}
