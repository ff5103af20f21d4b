//! Where the CPU has AVX-512, each emulated primitive gives what the real one does.
#![cfg(target_arch = "x86_64")]

use bytemuck::{Pod, cast};
use modmath_core::isa::{
    Avx512, DotLanes, EmulatedAvx512, FourierLanes, HalfProducts, IfmaLanes, IntLanes, Word,
};

type Register = [u64; 8];
type Results = Vec<(&'static str, Register)>;

/// Pairs each expression's text with its value.
macro_rules! results {
    ($($call:expr),* $(,)?) => { vec![$((stringify!($call), cast($call))),*] };
}

fn vectors<V: Pod>(registers: [Register; 4]) -> [V; 4] {
    registers.map(cast)
}

fn on_words<W: Word, L: IntLanes<W>>(l: L, inputs: [Register; 4], count: usize) -> Results {
    let [a, b, c, d] = vectors(inputs);
    let (words, count): (&[W], _) = (bytemuck::cast_slice(&inputs[0]), count % L::COUNT);
    let mut stored = inputs[1];
    l.store_partial(&mut bytemuck::cast_slice_mut(&mut stored)[..count], a);
    let wide = l.mul_add_wide(l.mul_add_wide(bytemuck::Zeroable::zeroed(), a, b), c, d);
    // An odd word, and its inverse by Newton's method.
    let p = inputs[2][0] | 1;
    let inverse = (0..6).fold(p, |x, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x))));
    let [p, inverse] = [p, inverse].map(|word| l.splat(W::truncate(word)));
    let (prime, w) = (inputs[3][0] >> (66 - W::BITS) | 1, inputs[3][1]);
    let w_quotient = (u128::from(w % prime) << W::BITS) / u128::from(prime);
    let [shoup_prime, shoup_factor @ ..] =
        [prime, w % prime, w_quotient as u64].map(|word| l.splat(W::truncate(word)));
    let square =
        std::array::from_fn(|i| l.add([a, b, c, d][i % 4], l.splat(W::truncate(i as u64))));
    let columns = l.transpose_quarters([a, b, c, d]);
    results![
        l.splat(words[0]),
        l.repeat(&words[..count.max(2).next_power_of_two()]),
        l.zip(a, b).0,
        l.zip(a, b).1,
        l.unzip(a, b).0,
        l.unzip(a, b).1,
        l.slide(a, b, count),
        columns[count % 4],
        l.load_partial(&words[..count]),
        stored,
        l.add(a, b),
        l.sub(a, b),
        l.add_where_less(a, b, c, d),
        l.sub_if_possible(a, b),
        l.mul_low(a, b),
        l.mul_wide(a, b).0,
        l.mul_wide(a, b).1,
        // The product is only specified below `2p`, and back ends round its quotient differently.
        l.sub_if_possible(l.shoup_product(a, shoup_factor, shoup_prime), shoup_prime),
        l.transpose(square)[count],
        l.split(wide).0,
        l.split(wide).1,
        l.montgomery_quotient(wide, inverse, p),
    ]
}

fn on_digits<L: DotLanes>(l: L, inputs: [Register; 4]) -> Results {
    let [a, b, ..] = vectors(inputs);
    // Digits and sums small enough that each dot product fits a word.
    let [_, _, small, sum] = vectors(inputs.map(|r| r.map(|word| word & 0x0FFF_0FFF_0FFF_0FFF)));
    let signed = l.split(l.mul_add_signed(bytemuck::Zeroable::zeroed(), a, b));
    results![
        l.xor(a, b),
        l.min(a, b),
        l.dot(a, small),
        l.dot_add(sum, a, small),
        l.transpose_digits(a, b)[0],
        l.transpose_digits(a, b)[1],
        signed.0,
        signed.1,
    ]
}

fn on_bits<L: IfmaLanes>(l: L, inputs: [Register; 4], count: usize) -> Results {
    let [a, b, c, _] = vectors(inputs);
    let (shifts, mut stored) = (l.and(b, l.splat(127)), inputs[1]);
    l.store_bytes(&mut bytemuck::bytes_of_mut(&mut stored)[..count], a);
    results![
        l.and(a, b),
        l.or(a, b),
        l.shl_each(a, shifts),
        l.shr_each(a, shifts),
        l.shl(a, count as u32),
        l.shr(a, count as u32),
        l.mul_add_low52(a, b, c),
        l.mul_add_high52(a, b, c),
        l.lookup(a, b),
        l.pick_pieces(a, bytemuck::cast::<_, [u16; 32]>(inputs[1]).map(|source| source % 33)),
        l.splat(l.less(a, b).into()),
        l.splat(l.equal(a, b).into()),
        l.add_masked(a, b, inputs[2][0] as u8),
        l.load_bytes(&bytemuck::bytes_of(&inputs[0])[..count]),
        stored,
    ]
}

fn on_halves<L: HalfProducts>(l: L, inputs: [Register; 4]) -> Results {
    let [a, b, ..] = vectors(inputs);
    results![l.mul_halves(a, b), l.high_half(a), l.join_halves(a, b), l.and_not(a, b)]
}

fn on_doubles<L: FourierLanes>(l: L, inputs: [Register; 4], count: usize) -> Results {
    let [a, b, ..] = vectors(inputs);
    let [x, y, ..] = vectors(inputs.map(|register| register.map(|word| (word as f64).to_bits())));
    let distance = 1 << (count % 3);
    results![
        l.exchange(a, distance),
        l.trade(a, b, distance)[0],
        l.trade(a, b, distance)[1],
        l.fadd(x, y),
        l.fsub(x, y),
        l.fmul(x, y),
        l.add_bits(a, b),
        l.xor_bits(a, b),
    ]
}

fn everything<L: IfmaLanes + DotLanes + FourierLanes + HalfProducts>(
    l: L,
    inputs: [Register; 4],
    count: usize,
) -> Results {
    let words = [on_words::<u32, L>(l, inputs, count), on_words::<u64, L>(l, inputs, count)];
    [
        words.concat(),
        on_digits(l, inputs),
        on_halves(l, inputs),
        on_bits(l, inputs, count),
        on_doubles(l, inputs, count),
    ]
    .concat()
}

#[test]
fn each_primitive_matches() {
    let Some(real) = Avx512::detect() else { return };
    let mut rng = fastrand::Rng::with_seed(1);
    let edges = [0, 1, u64::MAX, 1 << 63, (1 << 52) - 1, 1 << 32, 0x8000_8000_8000_8000];
    for round in 0..5000 {
        let mut word = || if rng.bool() { rng.u64(..) } else { rng.choice(edges).unwrap() };
        let (inputs, count) = ([(); 4].map(|()| [(); 8].map(|()| word())), round % 65);
        let emulated = everything(EmulatedAvx512, inputs, count);
        for (real, emulated) in everything(real, inputs, count).into_iter().zip(emulated) {
            assert_eq!(real, emulated, "{inputs:x?}, {count}");
        }
    }
}
