//! The lazy fields at the edges of their ranges, which transforms of ordinary data seldom reach.
//!
//! Each step gets words at and near both ends of its input range. Its results must lie in its
//! output range, and agree with the same step on a one-lane multiplier.

use super::*;
use crate::crt::primes::TermBound;
use crate::kernel::{
    Blocks, Butterfly, CODELET, Direction, Kernel, KernelWord, Terms, reference_kernel,
};
use crate::transform::NttPrime;
use modmath_core::double::Ifma;
use modmath_core::isa::Word;
use modmath_core::{DoubleModulus, LongModulus};
use std::ops::RangeInclusive;

const LEN: usize = 2048;

/// How words stand for integers.
#[derive(Clone, Copy, PartialEq)]
enum Coding {
    Low52,
    /// As doubles, plus this.
    Double(i128),
    Signed,
    Unsigned,
    /// As signed 32-bit words, plus this.
    Biased(i128),
}

#[derive(Clone)]
struct Range(Coding, RangeInclusive<i128>);

impl Range {
    fn word<W: Word>(&self, value: i128, rng: &mut Rng) -> W {
        W::truncate(match self.0 {
            Coding::Low52 => value as u64 | rng.u64(..) << 52,
            Coding::Signed | Coding::Unsigned => value as u64,
            Coding::Double(bias) => ((value + bias) as f64).to_bits(),
            Coding::Biased(bias) => (value + bias) as u64,
        })
    }

    fn value(&self, word: u64) -> i128 {
        let value = match self.0 {
            Coding::Low52 => (word << 12 >> 12) as i128,
            Coding::Signed => (word as i64).into(),
            Coding::Unsigned => word.into(),
            Coding::Double(bias) => {
                assert_eq!(f64::from_bits(word).fract(), 0.0);
                f64::from_bits(word) as i128 - bias
            }
            Coding::Biased(bias) => i128::from(word as i32) - bias,
        };
        assert!(self.1.contains(&value), "{value} is outside {:?}", self.1);
        value
    }

    /// Half of the time, the dot-product field gets the extremes of its low digit too.
    fn edges<W: Word>(&self, rng: &mut Rng) -> Vec<W> {
        let (start, end) = (*self.1.start(), *self.1.end());
        let word = |_| {
            let inset = rng.i128(0..=end - start) >> [64, 64, 30, 0][rng.usize(..4)];
            let mut value = if rng.bool() { start + inset } else { end - inset };
            if W::BITS == 32 && rng.bool() {
                value = (value >> 16 << 16 | rng.i128(0x7FFF..=0x8000)).clamp(start, end);
            }
            self.word(value, rng)
        };
        (0..LEN).map(word).collect()
    }
}

struct Lazy<W> {
    transform: NttPrime<W>,
    /// The same on Montgomery's product in one lane, which keeps every value canonical.
    reference: NttPrime<u64>,
    prime: u64,
    unreduced: Range,
    partly_reduced: Range,
    multiplicand: Range,
    /// Multiplicands are divided by 2 to this power.
    multiplicand_shift: u32,
}

fn root(prime: u64) -> u64 {
    modmath_core::primes::root_of_unity(prime, 1 << 14).unwrap()
}

fn transform<W: KernelWord>(
    isa: InstructionSet,
    multiplier: Multiplier,
    prime: u64,
) -> NttPrime<W> {
    with_tables(W::kernel(isa, multiplier, prime).unwrap(), prime)
}

fn with_tables<W: Word>(kernel: Box<dyn Kernel<W>>, prime: u64) -> NttPrime<W> {
    NttPrime::new(kernel, LongModulus::new(prime).unwrap(), root(prime), 14, LEN).unwrap()
}

fn lazy_fields<W: KernelWord>() -> Vec<Lazy<W>> {
    let products =
        crate::crt::primes::fewest(Multiplier::Auto, TermBound::uniform(u64::MAX, usize::MAX));
    let faster = crate::crt::primes::faster(Backend::Avx2, products).unwrap();
    let primes = [&edge_primes(), products, faster].concat();
    let primes = primes.into_iter().filter(|prime| prime.unbounded_shr(W::BITS) == 0);
    let on = |engine: Engine, prime| Lazy::new(engine.settings.isa().unwrap(), prime);
    primes.flat_map(|prime| engines().into_iter().flat_map(move |e| on(e, prime))).collect()
}

/// Runs `$body` with each lazy field of either word size.
macro_rules! for_each_field {
    (|$field:ident| $body:block) => {
        for $field in lazy_fields::<u32>() $body
        for $field in lazy_fields::<u64>() $body
    };
}

/// Runs `$step` on a field and on its reference.
macro_rules! check {
    ($field:ident, $from:expr, $to:expr, |$tree:ident, $data:ident| $step:expr) => {
        $field.check(
            [$from, $to],
            |transform, $data| {
                let $tree = transform.tree();
                $step
            },
            |transform, $data| {
                let $tree = transform.tree();
                $step
            },
        )
    };
}

impl<W: KernelWord> Lazy<W> {
    fn new(isa: InstructionSet, prime: u64) -> Option<Self> {
        let (transform, p) = (transform::<W>(isa, Multiplier::Auto, prime), prime as i128);
        let (name, any_word) = (transform.kernel.name(), 0..=(1 << W::BITS) - 1);
        let alike = |coding, ranges: [_; 3]| ranges.map(|range| Range(coding, range));
        let [unreduced, partly_reduced, multiplicand] =
            match (W::BITS, transform.kernel.montgomery_bits()) {
                _ if name == "int/TightShoup" => {
                    alike(Coding::Unsigned, [0..=2 * p - 1, 0..=p - 1, 0..=p - 1])
                }
                _ if name == "long/Goldilocks" => {
                    alike(Coding::Unsigned, [any_word, 0..=p - 1, 0..=p - 1])
                }
                _ if name.ends_with("/Shoup") => {
                    alike(Coding::Unsigned, [any_word, 0..=2 * p - 1, 0..=p - 1])
                }
                (64, 52)
                    if Ifma::<_, true>::new(
                        EmulatedAvx512,
                        &DoubleModulus::new(p as f64).unwrap(),
                    )
                    .is_some() =>
                {
                    let multiplicand = 0..=p + 8 * ((1 << 49) - p) - 1;
                    alike(Coding::Low52, [0..=(1 << 52) - 1, 0..=2 * p - 1, multiplicand])
                }
                (64, 52) => alike(Coding::Low52, [0..=4 * p - 1, 0..=2 * p - 1, 0..=p - 1]),
                (64, 0) if BIASED_PRIMES.contains(&prime) => {
                    let (limit, bias) = (BIASED_PRIMES.end as i128, ((3 << 51) + p / 2) / p * p);
                    [
                        Range(Coding::Double(bias), -limit * 13 / 2..=limit * 13 / 2),
                        Range(Coding::Double(0), -limit * 5 / 2..=limit * 5 / 2),
                        Range(Coding::Double(0), -p / 2 - 1..=p / 2 + 1),
                    ]
                }
                (64, 0) => alike(
                    Coding::Double(0),
                    [-11 << 48..=11 << 48, -1 << 50..=1 << 50, -p / 2 - 1..=p / 2 + 1],
                ),
                _ if name == "long/Signed" => {
                    alike(Coding::Signed, [-16 * p..=16 * p, -8 * p..=8 * p, -16 * p..=16 * p])
                }
                _ if name == "int/Dot" => [
                    Range(Coding::Biased(1 << 15), -2 * p..=2 * p - 1),
                    Range(Coding::Biased(0), 0..=2 * p - 1),
                    Range(Coding::Biased(0), -p / 2 - (1 << 15)..=p / 2 + (1 << 15)),
                ],
                _ => return None,
            };
        let reference = with_tables(reference_kernel(prime), prime);
        let multiplicand_shift = if name == "int/Dot" { 16 } else { 0 };
        Some(Self {
            transform,
            reference,
            prime,
            unreduced,
            partly_reduced,
            multiplicand,
            multiplicand_shift,
        })
    }

    /// The residues of words that must be in `range`.
    fn residues(&self, words: &[W], range: &Range) -> Vec<u64> {
        let residue = |&word: &W| range.value(word.into()).rem_euclid(self.prime as i128);
        words.iter().map(|word| residue(word) as u64).collect()
    }

    fn check(
        &self,
        [from, to]: [&Range; 2],
        step: impl Fn(&NttPrime<W>, &mut [W]),
        reference: impl Fn(&NttPrime<u64>, &mut [u64]),
    ) {
        let rng = &mut Rng::with_seed(1);
        for _ in 0..4 {
            let mut words = from.edges(rng);
            let mut expected = self.residues(&words, from);
            step(&self.transform, &mut words);
            reference(&self.reference, &mut expected);
            assert!(self.residues(&words, to) == expected, "prime {}", self.prime);
        }
    }

    fn word_bits(&self) -> u32 {
        W::BITS
    }

    fn halved(&self, times: u32) -> u64 {
        pow_mod(self.prime.div_ceil(2), times.into(), self.prime)
    }

    /// The last has `w 2^16` and `w 2^32` both near `p / 2`, as the dot-product bound assumes.
    fn hardest_twiddles(&self) -> [u64; 3] {
        let (p, unshift) = (self.prime, self.halved(16));
        let near_half = (0..p.min(1 << 15) / 2).map(|k| mul_mod(p / 2 - k, unshift, p));
        let both = near_half.min_by_key(|w| w.abs_diff(p / 2)).unwrap();
        [1, p / 2, mul_mod(both, unshift, p)]
    }

    /// Which word of a block holds its term `index`, once it is prepared.
    fn place(&self, index: usize) -> usize {
        let (lanes, leaf) = (self.transform.kernel.lanes(), self.transform.kernel.leaf());
        let (size, term, node) = (CODELET * lanes, index % leaf, index / leaf);
        let vector = 2 * term + node % 2;
        if leaf == lanes { index } else { index / size * size + vector * lanes + node / 2 % lanes }
    }
}

#[test]
fn emulation_always_has_the_dot_product_field() {
    let isa = InstructionSet::Emulated(EmulatedAvx512);
    let lazy = |prime| u32::kernel(isa, Multiplier::Auto, prime).unwrap().name() == "int/Dot";
    assert_eq!(
        Vec::from_iter(dot_primes().map(lazy)),
        [false, true, true, true, true, false, true]
    );
}

#[test]
fn passes_keep_their_ranges() {
    for_each_field!(|field| {
        for size in [64, 128, 256] {
            check!(field, &field.unreduced, &field.unreduced, |tree, data| {
                tree.forward_levels(Blocks { data, size, node: 0 }, 32, &|_| ())
            });
            check!(field, &field.partly_reduced, &field.partly_reduced, |tree, data| {
                tree.inverse_levels(Blocks { data, size, node: 0 }, 32, &|_| ())
            });
        }
    });
}

#[test]
fn truncation_steps_keep_their_ranges() {
    for_each_field!(|field| {
        let p = field.prime;
        for w in field.hardest_twiddles().into_iter().flat_map(|w| [w, p - w]) {
            macro_rules! check_each {
                ($range:expr, $direction:ident: $($step:ident),*) => {$(
                    check!(field, $range, $range, |tree, data| {
                        let (left, right) = data.split_at_mut(LEN / 2);
                        let w = tree.kernel.twiddle(Direction::$direction, w);
                        tree.kernel.single_level(Butterfly::$step, left, right, w);
                    });
                )*};
            }
            check_each!(&field.unreduced, Forward: Forward, ForwardLowerHalf);
            check_each!(&field.partly_reduced, Forward: Complete, CompleteFromZero, Average);
            check_each!(&field.partly_reduced, Inverse: Inverse);
        }
    });
}

#[test]
fn any_word_becomes_loose() {
    for_each_field!(|field| {
        let (kernel, p, rng) = (&field.transform.kernel, field.prime, &mut Rng::with_seed(1));
        let max = u64::MAX >> (64 - field.word_bits());
        let word = |i: usize| {
            let centre = [0, max / 2, max / 2 / p * p, rng.u64(..=max / p) * p][i % 4];
            Word::truncate(centre.wrapping_add_signed(rng.i64(-2..=2)))
        };
        let words = Vec::from_iter((0..LEN).map(word));
        let mut unreduced = words.clone();
        kernel.import(&mut unreduced, Terms::new(&words));
        let expected = words.into_iter().map(|word| Into::<u64>::into(word) % p);
        assert!(field.residues(&unreduced, &field.unreduced).into_iter().eq(expected), "prime {p}");
    });
}

/// Within a pass, values go beyond the unreduced range: as far as the doubles that are whole.
#[test]
fn biased_products_are_within_twice_the_prime() {
    for field in lazy_fields::<u64>() {
        let (coding @ Coding::Double(bias @ 1..), p) = (field.unreduced.0, field.prime as i128)
        else {
            continue;
        };
        let binade = Range(coding, (1 << 52) - bias..=(1 << 53) - 1 - bias);
        let (products, rng) = (Range(coding, -2 * p..=2 * p), &mut Rng::with_seed(1));
        let any = Vec::from_iter((0..50).map(|_| rng.u64(1..field.prime)));
        for w in field.hardest_twiddles().into_iter().chain(any).flat_map(|w| [w, field.prime - w])
        {
            check!(field, &binade, &products, |tree, data| {
                let (mut zeros, w) = (data.to_vec(), tree.kernel.twiddle(Direction::Forward, w));
                tree.kernel.clear(&mut zeros);
                tree.kernel.single_level(Butterfly::Forward, &mut zeros, data, w);
            });
        }
    }
}

#[test]
fn multiplicands_are_narrow() {
    for_each_field!(|field| {
        let kernel = &field.transform.kernel;
        let (size, scale) = (CODELET * kernel.lanes(), field.halved(field.multiplicand_shift));
        field.check(
            [&field.unreduced, &field.multiplicand],
            |transform, data| transform.tree().prepare(Blocks { data, size, node: 0 }),
            |reference, data| {
                reference.tree().forward_levels(
                    Blocks { data, size, node: 0 },
                    kernel.leaf(),
                    &|_| (),
                );
                let in_order = data.to_vec();
                for (index, &term) in in_order.iter().enumerate() {
                    let scaled = mul_mod(term, scale, field.prime);
                    data[field.place(index)] = scaled;
                }
            },
        );
    });
}

/// Leaves that are constant at one end of the multiplicand range give the largest sums.
#[test]
fn leaves_hold_their_largest_sums() {
    for_each_field!(|field| {
        let (tree, prime, root) = (field.transform.tree(), field.prime, root(field.prime));
        let (size, leaf) = (CODELET * tree.kernel.lanes(), tree.kernel.leaf());
        let fold = field.halved(tree.kernel.montgomery_bits() - 2 * field.multiplicand_shift);
        for edge in [*field.multiplicand.1.start(), *field.multiplicand.1.end()] {
            let mut words = vec![field.multiplicand.word(edge, &mut Rng::with_seed(1)); LEN];
            let blocks = Blocks { data: &mut words, size, node: 0 };
            tree.kernel.multiply_codelets(blocks, None, tree.twiddles);

            let square = mul_mod(pow_mod(edge.unsigned_abs() as u64, 2, prime), fold, prime);
            let term = |index: usize| {
                let (node, k) = ((index / leaf) as u16, (index % leaf) as u64);
                let c = pow_mod(root, (node.reverse_bits() >> 2).into(), prime);
                let wrapped = mul_mod(c, leaf as u64 - 1 - k, prime);
                mul_mod(square, add_mod(k + 1, wrapped, prime), prime)
            };
            let mut expected: Vec<u64> = (0..LEN).map(term).collect();
            field.reference.tree().inverse_levels(
                Blocks { data: &mut expected, size, node: 0 },
                leaf,
                &|_| (),
            );
            assert!(field.residues(&words, &field.partly_reduced) == expected, "prime {prime}");
        }
    });
}
