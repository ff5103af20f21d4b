//! MULX and ADX: products of limbs with two carry chains at once, which no compiler generates.

use core::arch::naked_asm;

cpufeatures::new!(cpu, "bmi2", "adx");

/// Evidence that the CPU has BMI2 and ADX.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Adx(());

type Strip = unsafe extern "sysv64" fn(*mut u64, *const u64, usize, *const u64);

/// [`strip`] for each width, from 1 up.
macro_rules! strips {
    ($add:literal; $($width:literal)*) => { [$(strip::<$width, $add> as Strip),*] };
}

impl Adx {
    /// The most limbs that the registers hold.
    pub const MAX_WIDTH: usize = 8;

    /// The evidence, if this CPU qualifies.
    #[inline]
    pub fn detect() -> Option<Self> {
        cpu::get().then_some(Self(()))
    }

    /// Fills `out` with `long * short`, plus its own first `long.len()` limbs if `ADD`.
    ///
    /// # Panics
    ///
    /// Unless `short` has 1 to [`MAX_WIDTH`](Self::MAX_WIDTH) limbs, `long` has some, and `out` has
    /// as many as both.
    #[inline(always)]
    pub fn mul_strip<const ADD: bool>(self, out: &mut [u64], long: &[u64], short: &[u64]) {
        static STRIPS: [[Strip; 8]; 2] = [strips!(0; 1 2 3 4 5 6 7 8), strips!(1; 1 2 3 4 5 6 7 8)];
        assert!(!long.is_empty() && out.len() == long.len() + short.len());
        let strip = STRIPS[usize::from(ADD)][short.len().wrapping_sub(1)];
        // SAFETY: `self` proves the instructions, and the lengths are as `strip` needs them.
        unsafe { strip(out.as_mut_ptr(), long.as_ptr(), long.len(), short.as_ptr()) }
    }
}

/// The top `WIDTH` limbs of the running sum stay in registers, as a window that moves up by one limb
/// for each of `long`. The low halves of the products go in by the carry flag, and the high halves
/// by the overflow flag. Nothing is lost at the top: with `B = 2^64`, the window, a limb of `out` and
/// `short` times a limb come to at most `B^(WIDTH + 1) - 1`.
///
/// # Safety
///
/// The CPU has BMI2 and ADX; `long` has `len >= 1` limbs, `short` has `WIDTH`, and `out` has as many
/// as both and overlaps neither.
#[unsafe(naked)]
unsafe extern "sysv64" fn strip<const WIDTH: usize, const ADD: usize>(
    out: *mut u64,
    long: *const u64,
    len: usize,
    short: *const u64,
) {
    // The window is r8 to r15. rdi and rsi point past `len` limbs, and rbp counts up to zero. rbx
    // has the limb that leaves the window, and rax the low half of a product.
    naked_asm!(
        "push rbx",
        "push rbp",
        ".irp k, 12, 13, 14, 15",
        r".if \k < 8 + {width}",
        r"push r\k",
        ".endif",
        ".endr",
        "lea rdi, [rdi + 8 * rdx]",
        "lea rsi, [rsi + 8 * rdx]",
        "mov rbp, rdx",
        "neg rbp",
        ".irp k, 8, 9, 10, 11, 12, 13, 14, 15",
        r".if \k < 8 + {width}",
        r"xor r\k, r\k",
        ".endif",
        ".endr",
        ".p2align 5",
        "2:",
        "mov rdx, [rsi + 8 * rbp]",
        "xor eax, eax", // clears both flags
        "mov rbx, r8",
        ".if {add}",
        "adox rbx, [rdi + 8 * rbp]",
        ".endif",
        step!(0, "rbx", "r8", "r9"),
        "mov [rdi + 8 * rbp], rbx",
        step!(1, "r8", "r9", "r10"),
        step!(2, "r9", "r10", "r11"),
        step!(3, "r10", "r11", "r12"),
        step!(4, "r11", "r12", "r13"),
        step!(5, "r12", "r13", "r14"),
        step!(6, "r13", "r14", "r15"),
        step!(7, "r14", "r15", "rax"),
        "add rbp, 1",
        "jnz 2b",
        ".irp k, 15, 14, 13, 12, 11, 10, 9, 8",
        r".if \k < 8 + {width}",
        r"mov [rdi + 8 * (\k - 8)], r\k",
        r".if \k >= 12",
        r"pop r\k",
        ".endif",
        ".endif",
        ".endr",
        "pop rbp",
        "pop rbx",
        "ret",
        width = const WIDTH,
        add = const ADD,
    )
}

/// The product with limb `$i` of `short`. Its low half joins `$below`, and its high half replaces
/// `$own`, which the step before has used, and takes in the limb `$above`, or else the last carries.
#[rustfmt::skip]
macro_rules! step {
    ($i:literal, $below:literal, $own:literal, $above:literal) => {
        concat!(
            ".if ", $i, " < {width}\n",
            "mulx ", $own, ", rax, [rcx + 8 * ", $i, "]\n",
            "adcx ", $below, ", rax\n",
            ".if ", $i, " + 1 < {width}\n",
            "adox ", $own, ", ", $above, "\n",
            ".else\n",
            "mov eax, 0\n",
            "adox ", $own, ", rax\n",
            "adcx ", $own, ", rax\n",
            ".endif\n",
            ".endif",
        )
    };
}
use step;
