//! MULX and ADX: products of limbs with two carry chains at once, which no compiler generates.

use core::arch::{asm, naked_asm};

cpufeatures::new!(cpu, "bmi2", "adx");

/// Evidence that the CPU has BMI2 and ADX.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Adx(());

type Strip = unsafe extern "sysv64" fn(*mut u64, *const u64, usize, *const u64);

/// A function for each width, from 1 up.
macro_rules! each_width {
    ($function:ident, $add:literal) => { each_width!($function, $add: 1 2 3 4 5 6 7 8 9) };
    ($function:ident, $add:literal: $($width:literal)*) => { [$($function::<$width, $add> as Strip),*] };
}

impl Adx {
    /// The most limbs that the registers hold.
    pub const MAX_WIDTH: usize = 9;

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
        static STRIPS: [[Strip; Adx::MAX_WIDTH]; 2] =
            [each_width!(strip, 0), each_width!(strip, 1)];
        assert!(!long.is_empty() && out.len() == long.len() + short.len());
        let strip = STRIPS[usize::from(ADD)][short.len().wrapping_sub(1)];
        // SAFETY: `self` proves the instructions, and the lengths are as `strip` needs them.
        unsafe { strip(out.as_mut_ptr(), long.as_ptr(), long.len(), short.as_ptr()) }
    }

    /// Fills `out` with `a * b`, a little faster than [`mul_strip`](Self::mul_strip) does.
    ///
    /// # Panics
    ///
    /// Unless each has the same 1 to [`MAX_WIDTH`](Self::MAX_WIDTH) limbs, and `out` as many as both.
    #[inline(always)]
    pub fn mul_balanced(self, out: &mut [u64], a: &[u64], b: &[u64]) {
        static UNROLLED: [Strip; Adx::MAX_WIDTH] = each_width!(unrolled, 0);
        assert!(a.len() == b.len() && out.len() == a.len() + b.len());
        let unrolled = UNROLLED[a.len().wrapping_sub(1)];
        // SAFETY: `self` proves the instructions, and the lengths are as `unrolled` needs them.
        unsafe { unrolled(out.as_mut_ptr(), a.as_ptr(), a.len(), b.as_ptr()) }
    }

    /// Fills `out` with `a * a`.
    ///
    /// # Panics
    ///
    /// Unless `a` has 1 to [`MAX_WIDTH`](Self::MAX_WIDTH) limbs, and `out` twice as many.
    #[inline(always)]
    pub fn square_strip(self, out: &mut [u64], a: &[u64]) {
        static SQUARES: [Strip; Adx::MAX_WIDTH] = each_width!(square, 0);
        assert!(out.len() == 2 * a.len());
        let square = SQUARES[a.len().wrapping_sub(1)];
        // SAFETY: `self` proves the instructions, and the lengths are as `square` needs them.
        unsafe { square(out.as_mut_ptr(), a.as_ptr(), a.len(), a.as_ptr()) }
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
            // The loop changes neither flag.
            asm!(
                "xor edx, edx",
                "2:",
                double_and_add_square!("{a}", "{out}", "{low}", "{high}"),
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

/// The top `WIDTH` limbs of the running sum stay in registers, as a accumulator that moves up by one limb
/// for each of `long`. The low halves of the products go in by the carry flag, and the high halves
/// by the overflow flag. Nothing is lost at the top: with `B = 2^64`, the accumulator, a limb of `out` and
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
        "lea rsi, [rsi + 8 * rdx]",
        save!(),
        start_loop!(),
        loop_step!(first_row),
        "jz 3f",
        ".p2align 4",
        "2:",
        loop_step!(row),
        "jnz 2b",
        "3:",
        each_limb!(store),
        restore!(),
        width = const WIDTH,
        add = const ADD,
        chained = const 0,
    )
}

/// [`strip`] without a loop. Zen 3 takes a tenth longer if the flags are cleared between its rows.
///
/// # Safety
///
/// Likewise, and `len` is `WIDTH`.
#[unsafe(naked)]
unsafe extern "sysv64" fn unrolled<const WIDTH: usize, const ADD: usize>(
    out: *mut u64,
    long: *const u64,
    len: usize,
    short: *const u64,
) {
    naked_asm!(
        ".set .Lwidth, {width}",
        save!(),
        "mov rdx, [rsi]",
        first_row!("[rdi]"),
        r".irp k, 1, 2, 3, 4, 5, 6, 7, 8",
        r".if \k < .Lwidth",
        r"mov rdx, [rsi + 8 * \k]",
        row!(r"[rdi + 8 * \k]"),
        ".endif",
        ".endr",
        "add rdi, 8 * {width}",
        each_limb!(store),
        restore!(),
        width = const WIDTH,
        add = const ADD,
        chained = const 1,
    )
}

/// As [`strip`] at its widest, but limb `j` of `long` meets only the first `j + 1` of `short`.
///
/// # Safety
///
/// Likewise, with `min(len, 9)` for the width.
#[unsafe(naked)]
unsafe extern "sysv64" fn triangle<const ADD: usize>(
    out: *mut u64,
    long: *const u64,
    len: usize,
    short: *const u64,
) {
    naked_asm!(
        ".set .Lwidth, 9",
        "lea rsi, [rsi + 8 * rdx]",
        save!(),
        start_loop!(),
        each_limb!(clear),
        ".irp width, 1, 2, 3, 4, 5, 6, 7, 8",
        r".set .Lwidth, \width",
        loop_step!(row),
        r"jz 4\width\()f",
        ".endr",
        ".set .Lwidth, 9",
        "2:",
        loop_step!(row),
        "jnz 2b",
        // A narrow accumulator joins in at its own top.
        each_limb!(label_and_store),
        restore!(),
        add = const ADD,
        chained = const 0,
    )
}

/// [`triangle`] without a loop, and then [`Adx::double_and_add_squares`].
///
/// # Safety
///
/// As for [`unrolled`], and `long` is `short`.
#[unsafe(naked)]
unsafe extern "sysv64" fn square<const WIDTH: usize, const ADD: usize>(
    out: *mut u64,
    long: *const u64,
    len: usize,
    short: *const u64,
) {
    naked_asm!(
        ".set .Lwidth, {width} - 1",
        save!(),
        ".irp k, 8, 9, 10, 11, 12, 13, 14, 15",
        r".if \k - 7 < {width}",
        r".set .Lwidth, \k - 7",
        "mov rdx, [rsi + 8 * .Lwidth]",
        r"xor r\k, r\k",
        row!("[rdi + 8 * .Lwidth]"),
        ".endif",
        ".endr",
        "xor eax, eax",
        "mov [rdi], rax",
        "mov [rdi + 16 * {width} - 8], rax",
        "lea rdi, [rdi + 8 * {width}]",
        each_limb!(store),
        ".irp k, 0, 1, 2, 3, 4, 5, 6, 7, 8",
        r".if \k < {width}",
        double_and_add_square!(r"rsi + 8 * \k", r"rdi + 16 * \k - 8 * {width}", "rax", "rbx"),
        ".endif",
        ".endr",
        restore!(),
        width = const WIDTH,
        add = const ADD,
        chained = const 0,
    )
}

/// Doubles the two limbs at `$out` by the carry flag, and adds the square of the one at `$limb` by the
/// overflow flag.
#[rustfmt::skip]
macro_rules! double_and_add_square {
    ($limb:literal, $out:literal, $low:literal, $high:literal) => {
        concat!(
            "mov rdx, [", $limb, "]\n",
            "mulx ", $high, ", ", $low, ", rdx\n",
            "mov rdx, [", $out, "]\n",
            "adcx rdx, rdx\n",
            "adox rdx, ", $low, "\n",
            "mov [", $out, "], rdx\n",
            "mov rdx, [", $out, " + 8]\n",
            "adcx rdx, rdx\n",
            "adox rdx, ", $high, "\n",
            "mov [", $out, " + 8], rdx",
        )
    };
}

/// The accumulator is r8 to r15 and rbp, as far as the symbol `.Lwidth` says. On the stack are a zero, and
/// above it rsi.
#[rustfmt::skip]
macro_rules! save {
    () => { r"
        push rbx
        .irp k, 12, 13, 14, 15
        .if \k < 8 + .Lwidth
        push r\k
        .endif
        .endr
        .if .Lwidth == 9
        push rbp
        .endif
        push rsi
        push 0"
    };
}

/// rdi points past `len` limbs of `out`, and rsi counts up to zero.
#[rustfmt::skip]
macro_rules! start_loop {
    () => { r"
        lea rdi, [rdi + 8 * rdx]
        mov rsi, rdx
        neg rsi"
    };
}

#[rustfmt::skip]
macro_rules! restore {
    () => { r"
        pop rax
        pop rax
        .if .Lwidth == 9
        pop rbp
        .endif
        .irp k, 15, 14, 13, 12
        .if \k < 8 + .Lwidth
        pop r\k
        .endif
        .endr
        pop rbx
        ret"
    };
}

/// `$action!(index, register)` for each limb of the accumulator, from the top down.
#[rustfmt::skip]
macro_rules! each_limb {
    ($action:ident) => {
        each_limb!($action: 8 "rbp" 7 "r15" 6 "r14" 5 "r13" 4 "r12" 3 "r11" 2 "r10" 1 "r9" 0 "r8")
    };
    ($action:ident: $($i:literal $limb:literal)*) => {
        concat!($(".if ", $i, " < .Lwidth\n", $action!($i, $limb), "\n.endif\n"),*)
    };
}

/// Clears both flags too.
macro_rules! clear {
    ($i:literal, $limb:literal) => {
        concat!("xor ", $limb, ", ", $limb)
    };
}

macro_rules! store {
    ($i:literal, $limb:literal) => {
        concat!("mov [rdi + 8 * ", $i, "], ", $limb)
    };
}

/// The label after limb `i` is where a accumulator of `i` limbs is stored from.
macro_rules! label_and_store {
    ($i:literal, $limb:literal) => {
        concat!(store!($i, $limb), "\n4", $i, ":")
    };
}

/// Takes the end of `long` from the stack. Sets the zero flag after the last limb, and before that
/// clears the other two.
#[rustfmt::skip]
macro_rules! loop_step {
    ($row:ident) => {
        concat!(
            "mov rdx, [rsp + 8]\n",
            "mov rdx, [rdx + 8 * rsi]\n",
            $row!("[rdi + 8 * rsi]"),
            "add rsi, 1",
        )
    };
}

/// rdx times `short`, from clear flags. rbx has the limb that leaves the accumulator for `$slot`, and rax
/// the low half of a product. A `chained` row leaves both flags clear, as nothing is lost at the top.
#[rustfmt::skip]
macro_rules! row {
    ($slot:literal) => {
        concat!(
            "mov rbx, r8\n",
            ".if {add}\n",
            "adox rbx, ", $slot, "\n",
            ".endif\n",
            step!(0, "rbx", "r8", "r9"),
            "mov ", $slot, ", rbx\n",
            upper_steps!(step),
        )
    };
}

/// A [`row`] that fills the accumulator, and so needs only one carry chain.
#[rustfmt::skip]
macro_rules! first_row {
    ($slot:literal) => {
        concat!(
            "xor ebx, ebx\n",
            ".if {add}\n",
            "mov rbx, ", $slot, "\n",
            ".endif\n",
            first_step!(0, "rbx", "r8", "r9"),
            "mov ", $slot, ", rbx\n",
            upper_steps!(first_step),
        )
    };
}

#[rustfmt::skip]
macro_rules! upper_steps {
    ($step:ident) => {
        concat!(
            $step!(1, "r8", "r9", "r10"),
            $step!(2, "r9", "r10", "r11"),
            $step!(3, "r10", "r11", "r12"),
            $step!(4, "r11", "r12", "r13"),
            $step!(5, "r12", "r13", "r14"),
            $step!(6, "r13", "r14", "r15"),
            $step!(7, "r14", "r15", "rbp"),
            $step!(8, "r15", "rbp", "rax"),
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
            ".if ", $i, " + 1 < .Lwidth\n",
            "adox ", $own, ", ", $above, "\n",
            "adcx ", $below, ", rax\n",
            ".elseif {chained}\n",
            "adcx ", $below, ", rax\n",
            "adox ", $own, ", [rsp]\n",
            "adcx ", $own, ", [rsp]\n",
            ".else\n",
            "adox ", $own, ", [rsp]\n",
            "adcx ", $below, ", rax\n",
            "adc ", $own, ", 0\n",
            ".endif\n",
            ".endif\n",
        )
    };
}

#[rustfmt::skip]
macro_rules! first_step {
    ($i:literal, $below:literal, $own:literal, $above:literal) => {
        concat!(
            ".if ", $i, " < .Lwidth\n",
            "mulx ", $own, ", rax, [rcx + 8 * ", $i, "]\n",
            "adcx ", $below, ", rax\n",
            ".if ", $i, " + 1 == .Lwidth\n",
            "adcx ", $own, ", [rsp]\n",
            ".endif\n",
            ".endif\n",
        )
    };
}
use {
    clear, double_and_add_square, each_limb, first_row, first_step, label_and_store, loop_step,
    restore, row, save, start_loop, step, store, upper_steps,
};
