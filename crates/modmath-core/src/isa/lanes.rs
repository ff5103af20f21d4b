//! The vector primitives that arithmetic is written over, grouped by what they need of a CPU.

use super::{Isa, Word};
use bytemuck::Pod;

/// Moves words of type `W` between memory and lanes, and among lanes.
pub trait Lanes<W: Word>: Isa {
    /// A register.
    type Vector: Pod;
    /// A register's bytes in memory, aligned no more strictly than `W`.
    type Packed: Pod;
    /// Words per vector: a power of two, at most 16.
    const COUNT: usize = size_of::<Self::Vector>() / size_of::<W>();

    /// `word` in every lane.
    fn splat(self, word: W) -> Self::Vector;
    /// `words` repeated to fill the vector. Their number is a power of two from 2 to `COUNT`.
    fn repeat(self, words: &[W]) -> Self::Vector;
    /// `a0 b0 a1 b1 ...`, continued in the second vector.
    fn zip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// Undoes [`zip`](Self::zip).
    fn unzip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// `now` moved up by `lanes < COUNT` lanes, with the top lanes of `before` entering below.
    fn slide(self, before: Self::Vector, now: Self::Vector, lanes: usize) -> Self::Vector;

    /// Transposes the matrix whose rows are the quarters of each vector.
    #[inline(always)]
    fn transpose_quarters(self, rows: [Self::Vector; 4]) -> [Self::Vector; 4] {
        let (mut columns, quarter) = (rows, Self::COUNT / 4);
        let words: &[W] = bytemuck::cast_slice(&rows);
        for (i, word) in bytemuck::cast_slice_mut(&mut columns).iter_mut().enumerate() {
            *word = words[i / quarter % 4 * Self::COUNT + i / Self::COUNT * quarter + i % quarter];
        }
        columns
    }

    /// Transposes the square whose rows are the first `COUNT` of `rows`.
    #[inline(always)]
    fn transpose(self, mut rows: [Self::Vector; 16]) -> [Self::Vector; 16] {
        // Zipping each row of the upper half with its partner in the lower rotates the bits of every
        // word's position by one place.
        for _ in 0..Self::COUNT.ilog2() {
            let before = rows;
            for i in 0..Self::COUNT / 2 {
                (rows[2 * i], rows[2 * i + 1]) = self.zip(before[i], before[i + Self::COUNT / 2]);
            }
        }
        rows
    }

    /// `vector` itself. The compiler must compute the arguments of these calls in their order.
    #[inline(always)]
    fn keep_order(self, vector: Self::Vector) -> Self::Vector {
        vector
    }

    /// Memory to register.
    #[inline(always)]
    fn load(self, packed: &Self::Packed) -> Self::Vector {
        bytemuck::cast(*packed)
    }

    /// Register to memory.
    #[inline(always)]
    fn store(self, packed: &mut Self::Packed, vector: Self::Vector) {
        *packed = bytemuck::cast(vector);
    }

    /// Up to `COUNT` words, padded with zeros.
    #[inline(always)]
    fn load_partial(self, words: &[W]) -> Self::Vector {
        let mut vector = [<Self::Vector as bytemuck::Zeroable>::zeroed()];
        bytemuck::cast_slice_mut(&mut vector)[..words.len()].copy_from_slice(words);
        vector[0]
    }

    /// The first `words.len() <= COUNT` lanes.
    #[inline(always)]
    fn store_partial(self, words: &mut [W], vector: Self::Vector) {
        words.copy_from_slice(&bytemuck::cast_slice(&[vector])[..words.len()]);
    }
}

/// Unsigned, wrapping integer arithmetic on each lane.
pub trait IntLanes<W: Word>: Lanes<W> {
    /// A double-width number per lane.
    type Wide: Pod;

    /// `a + b`.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a - b`.
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `x + extra` where `a < b`, and `x` elsewhere.
    fn add_where_less(
        self,
        x: Self::Vector,
        extra: Self::Vector,
        a: Self::Vector,
        b: Self::Vector,
    ) -> Self::Vector;
    /// `x - m` where `x >= m`, and `x` elsewhere.
    fn sub_if_possible(self, x: Self::Vector, m: Self::Vector) -> Self::Vector;
    /// The low word of `a * b`.
    fn mul_low(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `sum + a * b`.
    fn mul_add_wide(self, sum: Self::Wide, a: Self::Vector, b: Self::Vector) -> Self::Wide;
    /// The low and the high word.
    fn split(self, wide: Self::Wide) -> (Self::Vector, Self::Vector);

    /// [`mul_add_wide`](Self::mul_add_wide) for a `b` that is the same in every lane. `a` comes with
    /// itself moved down by a lane; the top lane of that is not read.
    #[inline(always)]
    fn scale_add_wide(
        self,
        sum: Self::Wide,
        [a, _]: [Self::Vector; 2],
        b: Self::Vector,
    ) -> Self::Wide {
        self.mul_add_wide(sum, a, b)
    }

    /// The low and the high word of `a * b`.
    #[inline(always)]
    fn mul_wide(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector) {
        self.split(self.mul_add_wide(bytemuck::Zeroable::zeroed(), a, b))
    }

    /// Shoup's product: `y w` less a multiple of `p`, in `[0, 2p)`, for any word `y`. `w < p` comes with
    /// `floor(w 2^BITS / p)`, which estimates `y w / p` to less than 2 short. `2p` fits a 32-bit word, and
    /// `4p` a 64-bit one.
    #[inline(always)]
    fn shoup_product(
        self,
        y: Self::Vector,
        [w, w_quotient]: [Self::Vector; 2],
        p: Self::Vector,
    ) -> Self::Vector {
        let (_, quotient) = self.mul_wide(y, w_quotient);
        self.sub(self.mul_low(y, w), self.mul_low(quotient, p))
    }

    /// The high word of `wide - m p`, for the word `m` that makes the low word zero. `inverse` is
    /// that of `p` modulo 2^`BITS`, and both are the same in every lane.
    #[inline(always)]
    fn montgomery_quotient(
        self,
        wide: Self::Wide,
        inverse: Self::Vector,
        p: Self::Vector,
    ) -> Self::Vector {
        let (low, high) = self.split(wide);
        self.sub(high, self.mul_wide(self.mul_low(low, inverse), p).1)
    }
}

/// 32-bit lanes with a minimum, which makes a modular difference three operations.
pub trait MinLanes: IntLanes<u32> {
    /// The smaller, unsigned.
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
}

/// 32-bit lanes that can be read as two signed 16-bit digits.
pub trait DotLanes: MinLanes {
    /// `a ^ b`.
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The product of the low digits plus that of the high digits, which must fit a signed word.
    fn dot(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `sum + dot(a, b)`, likewise.
    fn dot_add(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The low digits of `a` and `b` side by side, then their high digits.
    fn transpose_digits(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
    /// `sum + a * b` for signed words.
    fn mul_add_signed(self, sum: Self::Wide, a: Self::Vector, b: Self::Vector) -> Self::Wide;
}

/// Bit operations on 64-bit lanes.
pub trait BitLanes: Lanes<u64> {
    /// `a & b`.
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a | b`.
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a << bits`, lane by lane; zero for 64 bits or more (up to 127).
    fn shl_each(self, a: Self::Vector, bits: Self::Vector) -> Self::Vector;
    /// `a >> bits`, likewise.
    fn shr_each(self, a: Self::Vector, bits: Self::Vector) -> Self::Vector;

    /// `a << bits` in every lane.
    #[inline(always)]
    fn shl(self, a: Self::Vector, bits: u32) -> Self::Vector {
        self.shl_each(a, self.splat(bits.into()))
    }

    /// `a >> bits` in every lane.
    #[inline(always)]
    fn shr(self, a: Self::Vector, bits: u32) -> Self::Vector {
        self.shr_each(a, self.splat(bits.into()))
    }
}

/// IEEE double arithmetic, rounded to nearest, on the bits of 64-bit lanes.
pub trait FloatLanes: BitLanes {
    /// `a + b`.
    fn fadd(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a - b`.
    fn fsub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a * b`.
    fn fmul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a + b` on their bits, as wrapping integers.
    fn add_bits(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a ^ b` on their bits.
    fn xor_bits(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
}

/// Doubles with a fused multiply-add, on which exact modular products rest.
pub trait FmaLanes: FloatLanes {
    /// `a * b + c`, rounded once.
    fn fmul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// `a * b - c`, rounded once.
    fn fmul_sub(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// `a - b` on their bits, as wrapping integers.
    fn sub_bits(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `x + extra` where `x < 0`, and `x` elsewhere.
    fn fadd_where_negative(self, x: Self::Vector, extra: Self::Vector) -> Self::Vector;
}

/// What a Fourier transform in doubles needs besides: shuffles, and sums of products that are fused
/// only if the CPU can. There are 2, 4 or 8 lanes.
pub trait FourierLanes: FloatLanes {
    /// Exchanges the lanes whose indices differ by `distance`, a power of two below `COUNT`.
    fn exchange(self, a: Self::Vector, distance: usize) -> Self::Vector;
    /// Of each such pair of lanes, exchanges the upper one in `a` with the lower one in `b`.
    fn trade(self, a: Self::Vector, b: Self::Vector, distance: usize) -> [Self::Vector; 2];

    /// `c + a * b`, rounded once or twice.
    #[inline(always)]
    fn add_product(self, c: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.fadd(c, self.fmul(a, b))
    }

    /// `c - a * b`, rounded once or twice.
    #[inline(always)]
    fn sub_product(self, c: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.fsub(c, self.fmul(a, b))
    }

    /// Call this at the start of a loop's body. It keeps the compiler from vectorizing portable code
    /// across the loop's steps, which only shuffles lanes that are full already.
    #[inline(always)]
    fn start_step(self) {}
}

/// Eight 64-bit lanes with a 52-bit multiplier. Bit `i` of a mask belongs to lane `i`.
pub trait IfmaLanes: BitLanes + IntLanes<u64> + Lanes<u64, Packed = [u32; 16]> {
    /// `sum` plus bits 0..52 of the product of the low 52 bits of `a` and `b`.
    fn mul_add_low52(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `sum` plus bits 52..104 of that product.
    fn mul_add_high52(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Lane `index % 8` of `table`.
    fn lookup(self, table: Self::Vector, index: Self::Vector) -> Self::Vector;
    /// Each piece of 16 bits is the piece of `table` that its source names, or zero for a source of 32.
    fn pick_pieces(self, table: Self::Vector, sources: [u16; 32]) -> Self::Vector;
    /// Where `a < b`.
    fn less(self, a: Self::Vector, b: Self::Vector) -> u8;
    /// Where `a == b`.
    fn equal(self, a: Self::Vector, b: Self::Vector) -> u8;
    /// `x + extra` in the lanes of `mask`, and `x` elsewhere.
    fn add_masked(self, x: Self::Vector, extra: Self::Vector, mask: u8) -> Self::Vector;
    /// The first 64 of `bytes`, padded with zeros if there are fewer.
    fn load_bytes(self, bytes: &[u8]) -> Self::Vector;
    /// Fills the first 64 of `bytes`, or all of them if there are fewer.
    fn store_bytes(self, bytes: &mut [u8], vector: Self::Vector);

    /// The vector with these lanes.
    #[inline(always)]
    fn set(self, lanes: [u64; 8]) -> Self::Vector {
        bytemuck::cast(lanes)
    }
}
