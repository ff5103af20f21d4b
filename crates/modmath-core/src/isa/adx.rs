//! MULX and ADX: products of limbs with two carry chains at once, which no compiler generates.

use core::arch::{asm, naked_asm};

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

    /// Fills `out` with the products `a[i] a[j]` for `i < j` and `i < MAX_WIDTH`, each at limb
    /// `i + j - 1`, plus its own first `a.len() - 1` limbs if `ADD`.
    ///
    /// # Panics
    ///
    /// Unless `a` has two limbs or more, and `out` ends where the last product does.
    #[inline(always)]
    pub fn triangle_strip<const ADD: bool>(self, out: &mut [u64], a: &[u64]) {
        let rows = a.len().saturating_sub(1);
        assert!(rows > 0 && out.len() == rows + rows.min(Self::MAX_WIDTH));
        let strip: Strip = if ADD { triangle::<1> } else { triangle::<0> };
        // SAFETY: `self` proves the instructions, and the lengths are as `triangle` needs them.
        unsafe { strip(out.as_mut_ptr(), a[1..].as_ptr(), rows, a.as_ptr()) }
    }

    /// Doubles `out`, and adds the square of each `a[i]` at limb `2i`. The result must fit.
    ///
    /// # Panics
    ///
    /// Unless `a` has some limbs, and `out` twice as many.
    #[inline(always)]
    pub fn double_and_add_squares(self, out: &mut [u64], a: &[u64]) {
        assert!(!a.is_empty() && out.len() == 2 * a.len());
        // SAFETY: `self` proves the instructions, and each of the `a.len()` steps takes one limb of
        // `a` and two of `out`.
        unsafe {
            // The carry flag doubles, and the overflow flag adds. The loop changes neither.
            asm!(
                "xor edx, edx",
                "2:",
                "mov rdx, [{a}]",
                "mulx {high}, {low}, rdx",
                r".irp offset, 0, 8",
                r"mov rdx, [{out} + \offset]",
                "adcx rdx, rdx",
                r".if \offset == 0",
                "adox rdx, {low}",
                ".else",
                "adox rdx, {high}",
                ".endif",
                r"mov [{out} + \offset], rdx",
                ".endr",
                "lea {a}, [{a} + 8]",
                "lea {out}, [{out} + 16]",
                "lea rcx, [rcx - 1]",
                "jrcxz 3f",
                "jmp 2b",
                "3:",
                a = inout(reg) a.as_ptr() => _,
                out = inout(reg) out.as_mut_ptr() => _,
                low = out(reg) _,
                high = out(reg) _,
                inout("rcx") a.len() => _,
                out("rdx") _,
                options(nostack),
            );
        }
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
    naked_asm!(
        ".set .Lwidth, {width}",
        enter!(),
        ".p2align 5",
        "2:",
        row!(),
        "jnz 2b",
        store_window!(),
        leave!(),
        width = const WIDTH,
        add = const ADD,
    )
}

/// As [`strip`] at its widest, but limb `j` of `long` meets only the first `j + 1` of `short`.
///
/// # Safety
///
/// Likewise, with `min(len, 8)` for the width.
#[unsafe(naked)]
unsafe extern "sysv64" fn triangle<const ADD: usize>(
    out: *mut u64,
    long: *const u64,
    len: usize,
    short: *const u64,
) {
    naked_asm!(
        ".set .Lwidth, 8",
        enter!(),
        ".irp top, 8, 9, 10, 11, 12, 13, 14",
        r".set .Lwidth, \top - 7",
        row!(),
        r"jz 4\top\()f",
        ".endr",
        ".set .Lwidth, 8",
        "2:",
        row!(),
        "jnz 2b",
        // The window is stored from its top down, and a narrow one joins in at its own top.
        "mov [rdi + 56], r15",
        ".irp k, 14, 13, 12, 11, 10, 9, 8",
        r"4\k:",
        r"mov [rdi + 8 * (\k - 8)], r\k",
        ".endr",
        leave!(),
        add = const ADD,
    )
}

/// The window is r8 to r15, as far as the symbol `.Lwidth` says. rdi and rsi point past `len` limbs, and
/// rbp counts up to zero.
#[rustfmt::skip]
macro_rules! enter {
    () => { r"
        push rbx
        push rbp
        .irp k, 8, 9, 10, 11, 12, 13, 14, 15
        .if \k < 8 + .Lwidth
        .if \k >= 12
        push r\k
        .endif
        xor r\k, r\k
        .endif
        .endr
        lea rdi, [rdi + 8 * rdx]
        lea rsi, [rsi + 8 * rdx]
        mov rbp, rdx
        neg rbp"
    };
}

#[rustfmt::skip]
macro_rules! store_window {
    () => { r"
        .irp k, 15, 14, 13, 12, 11, 10, 9, 8
        .if \k < 8 + .Lwidth
        mov [rdi + 8 * (\k - 8)], r\k
        .endif
        .endr"
    };
}

#[rustfmt::skip]
macro_rules! leave {
    () => { r"
        .irp k, 15, 14, 13, 12
        .if \k < 8 + .Lwidth
        pop r\k
        .endif
        .endr
        pop rbp
        pop rbx
        ret"
    };
}

/// One limb of `long` times `short`; sets the zero flag after the last. rbx has the limb that leaves
/// the window, and rax the low half of a product.
#[rustfmt::skip]
macro_rules! row {
    () => {
        concat!(
            "mov rdx, [rsi + 8 * rbp]\n",
            "xor eax, eax\n", // clears both flags
            "mov rbx, r8\n",
            ".if {add}\n",
            "adox rbx, [rdi + 8 * rbp]\n",
            ".endif\n",
            step!(0, "rbx", "r8", "r9"),
            "mov [rdi + 8 * rbp], rbx\n",
            step!(1, "r8", "r9", "r10"),
            step!(2, "r9", "r10", "r11"),
            step!(3, "r10", "r11", "r12"),
            step!(4, "r11", "r12", "r13"),
            step!(5, "r12", "r13", "r14"),
            step!(6, "r13", "r14", "r15"),
            step!(7, "r14", "r15", "rax"),
            "add rbp, 1",
        )
    };
}

/// The product with limb `$i` of `short`. Its low half joins `$below`, and its high half replaces
/// `$own`, which the step before has used, and takes in the limb `$above`, or else the last carries.
#[rustfmt::skip]
macro_rules! step {
    ($i:literal, $below:literal, $own:literal, $above:literal) => {
        concat!(
            ".if ", $i, " < .Lwidth\n",
            "mulx ", $own, ", rax, [rcx + 8 * ", $i, "]\n",
            "adcx ", $below, ", rax\n",
            ".if ", $i, " + 1 < .Lwidth\n",
            "adox ", $own, ", ", $above, "\n",
            ".else\n",
            "mov eax, 0\n",
            "adox ", $own, ", rax\n",
            "adcx ", $own, ", rax\n",
            ".endif\n",
            ".endif\n",
        )
    };
}
use {enter, leave, row, step, store_window};
