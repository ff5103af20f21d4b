//! The lazy fields at the edges of their ranges, which transforms of ordinary data seldom reach.
//!
//! Each step gets words at and near both ends of its input range. Its results must lie in its
//! output range, and agree with the same step on a plain multiplier.

use super::*;
use crate::kernel::{BOTTOM, Blocks, Cross, Select};
use crate::transform::Transform;
use modmath_core::LongModulus;
use modmath_core::lanes::Ifma;
use std::ops::RangeInclusive;

const LEN: usize = 2048;

/// A field's ranges, and how its words stand for integers.
struct Lazy {
    transform: Transform<u64>,
    float: bool,
    prime: i64,
    loose: RangeInclusive<i64>,
    tight: RangeInclusive<i64>,
    operand: RangeInclusive<i64>,
}

fn transform(proof: Proof, multiplier: Multiplier, prime: u64) -> Transform<u64> {
    let root = modmath_core::primes::root_of_unity(prime, 1 << 14).unwrap();
    Transform::new(
        u64::kernel(proof, multiplier, prime).unwrap(),
        LongModulus::new(prime).unwrap(),
        root,
        14,
        LEN,
    )
    .unwrap()
}

fn lazy_fields() -> Vec<Lazy> {
    let primes = edge_primes()
        .into_iter()
        .chain(crate::product::primes::fewest(Multiplier::Auto, [u64::MAX; 3]).iter().copied());
    let mut fields = Vec::new();
    for (engine, prime) in primes
        .filter(|prime| prime >> 50 == 0)
        .flat_map(|prime| engines().into_iter().map(move |engine| (engine, prime)))
    {
        let (transform, prime) =
            (transform(*engine.proof().unwrap(), Multiplier::Auto, prime), prime as i64);
        let (loose, tight, operand) = match transform.kernel.fold_shift() {
            52 if Ifma::<_, true>::new(EmulatedIfma, prime as u64).is_some() => {
                (0..=(1 << 52) - 1, 0..=2 * prime - 1, 0..=prime + 8 * ((1 << 49) - prime) - 1)
            }
            52 => (0..=4 * prime - 1, 0..=2 * prime - 1, 0..=prime - 1),
            0 => (-1 << 52..=1 << 52, 1 - prime..=prime - 1, -prime / 2 - 1..=prime / 2 + 1),
            _ => continue,
        };
        fields.push(Lazy {
            float: transform.kernel.fold_shift() == 0,
            transform,
            prime,
            loose,
            tight,
            operand,
        });
    }
    fields
}

impl Lazy {
    fn edges(&self, rng: &mut Rng, range: &RangeInclusive<i64>) -> Vec<u64> {
        let word = |_| {
            let inset = rng.i64(0..=range.end() - range.start()) >> [63, 63, 30, 0][rng.usize(..4)];
            let value = if rng.bool() { range.start() + inset } else { range.end() - inset };
            if self.float { (value as f64).to_bits() } else { value as u64 | rng.u64(..) << 52 }
        };
        (0..LEN).map(word).collect()
    }

    /// The residues of words that must be in `range`, as the reference multiplier stores them.
    fn residues(&self, words: &[u64], range: &RangeInclusive<i64>) -> Vec<u64> {
        let residue = |&word: &u64| {
            let value =
                if self.float { f64::from_bits(word) as i64 } else { (word << 12 >> 12) as i64 };
            assert!(range.contains(&value), "{value} is outside {range:?} for {}", self.prime);
            (value.rem_euclid(self.prime) as f64).to_bits()
        };
        words.iter().map(residue).collect()
    }

    fn check(
        &self,
        from: &RangeInclusive<i64>,
        to: &RangeInclusive<i64>,
        step: impl Fn(&Transform<u64>, &mut [u64]),
    ) {
        let (rng, reference) = (
            &mut Rng::with_seed(1),
            transform(Proof::Scalar, Multiplier::Double, self.prime as u64),
        );
        for _ in 0..4 {
            let mut words = self.edges(rng, from);
            let mut expected = self.residues(&words, from);
            step(&self.transform, &mut words);
            step(&reference, &mut expected);
            assert!(self.residues(&words, to) == expected, "prime {}", self.prime);
        }
    }
}

#[test]
fn passes_keep_their_ranges() {
    for field in lazy_fields() {
        for levels in 1..=3 {
            let size = 8 << levels;
            field.check(&field.loose, &field.loose, |transform, data| {
                transform.tree().descend(Blocks { data, size, node: 0 }, 8, &|_| ())
            });
            field.check(&field.tight, &field.tight, |transform, data| {
                transform.tree().ascend(Blocks { data, size, node: 0 }, 8, &|_| ())
            });
        }
    }
}

#[test]
fn truncation_steps_keep_their_ranges() {
    for field in lazy_fields() {
        let (loose, tight) = (
            [Cross::Forward, Cross::Fold],
            [Cross::Inverse, Cross::Extend, Cross::Double, Cross::Average],
        );
        for (step, range) in loose
            .map(|step| (step, &field.loose))
            .into_iter()
            .chain(tight.map(|step| (step, &field.tight)))
        {
            for w in [1, field.prime / 2, field.prime / 2 + 1, field.prime - 1] {
                field.check(range, range, |transform, data| {
                    let (left, right) = data.split_at_mut(LEN / 2);
                    transform.kernel.cross(step, left, right, transform.kernel.factor(w as u64));
                });
            }
        }
    }
}

/// Three levels of the reference, whose blocks are a word wide, match the bottom of any lanes.
#[test]
fn operands_are_narrow() {
    for field in lazy_fields() {
        let lanes = field.transform.kernel.lanes();
        field.check(&field.loose, &field.operand, |transform, data| {
            let blocks = Blocks { data, size: BOTTOM * lanes, node: 0 };
            if transform.kernel.lanes() == lanes {
                transform.tree().prepare(blocks)
            } else {
                transform.tree().descend(blocks, lanes, &|_| ())
            }
        });
    }
}

/// Leaves that are constant at one end of the operand range give the largest sums.
#[test]
fn leaves_hold_their_largest_sums() {
    for field in lazy_fields() {
        let (tree, prime) = (field.transform.tree(), field.prime as u64);
        let (lanes, reference) =
            (tree.kernel.lanes(), transform(Proof::Scalar, Multiplier::Double, prime));
        let root = modmath_core::primes::root_of_unity(prime, 1 << 14).unwrap();
        let fold = pow_mod(prime.div_ceil(2), tree.kernel.fold_shift().into(), prime);
        for edge in [*field.operand.start(), *field.operand.end()] {
            let mut words =
                vec![if field.float { (edge as f64).to_bits() } else { edge as u64 }; LEN];
            tree.kernel.multiply_bottom(
                Blocks { data: &mut words, size: BOTTOM * lanes, node: 0 },
                None,
                tree.twiddles,
            );

            let square = mul_mod(pow_mod(edge.unsigned_abs(), 2, prime), fold, prime);
            let term = |index: usize| {
                let (leaf, lane) = ((index / lanes) as u16, (index % lanes) as u64);
                let c = pow_mod(root, (leaf.reverse_bits() >> 2).into(), prime);
                (mul_mod(square, lane + 1 + c * (lanes as u64 - 1 - lane), prime) as f64).to_bits()
            };
            let mut expected: Vec<u64> = (0..LEN).map(term).collect();
            reference.tree().ascend(
                Blocks { data: &mut expected, size: BOTTOM * lanes, node: 0 },
                lanes,
                &|_| (),
            );
            assert!(field.residues(&words, &field.tight) == expected, "prime {prime}");
        }
    }
}
