//! How the terms of an unsigned convolution leave the pipeline.

use super::ring::Ring;
use crate::crt::primes::MAX_PRIMES;
use crate::kernel::crt::{Digits, TopDigit, WideSums, weighted_sums};
use crate::product::{GROUP, Sink};
use crate::runtime::InstructionSet;
use crate::runtime::memory::Aligned;
use crate::tuning::JOINED_TERMS;
use bytemuck::{cast_slice, cast_slice_mut};
use modmath_core::Modulus;
use modmath_core::isa::Word;
use std::marker::PhantomData;

/// Writes terms that were computed modulo the ring's own prime.
pub(super) struct Copied<T>(InstructionSet, PhantomData<T>);

impl<T> Copied<T> {
    pub fn new(isa: InstructionSet) -> Self {
        Self(isa, PhantomData)
    }
}

impl<T: Word> Sink for Copied<T> {
    fn group_bytes(&self) -> usize {
        GROUP * size_of::<T>()
    }

    fn takes_residues(&self) -> bool {
        true
    }

    fn write(&self, out: &mut [u8], terms: Digits<u64>, _first: usize, _carry: u128) -> u128 {
        let (out, words): (&mut [T], _) = (cast_slice_mut(out), terms[0]);
        self.0.vectorize(
            #[inline(always)]
            move || {
                for (item, &word) in out.iter_mut().zip(words) {
                    *item = T::truncate(word);
                }
            },
        );
        0
    }
}

/// Writes terms that were computed modulo several primes.
pub(super) struct Reduced<T> {
    ring: Ring,
    isa: InstructionSet,
    /// The residue of each digit's place value.
    places: [u64; MAX_PRIMES + 1],
    /// How many digits a term has, and whether they suit [`weighted_sums`].
    count: usize,
    are_small: bool,
    /// For such digits, and a modulus that is too large for that.
    wide: Option<WideSums>,
    /// For terms of either sign: the top digit from which one is negative, and the residue to add then.
    negative: Option<(u64, u64)>,
    item: PhantomData<T>,
}

impl<T: Word> Reduced<T> {
    /// Terms that `are_signed` are within a quarter of the product of the radices.
    pub fn new(isa: InstructionSet, ring: Ring, radices: &[u64], are_signed: bool) -> Self {
        let (count, top, places) =
            (radices.len(), radices[radices.len() - 1], places(ring, radices));
        let product = places[count];
        let negative = are_signed.then(|| (top / 2, ring.sub(0, product)));
        let are_small = radices[0] < 1 << 49;
        // The scalar back end may run on a target where the rounding mode is not ours.
        let suits_wide_sums = are_small
            && ring.max() >> 50 != 0
            && (3..=4).contains(&count)
            && isa != InstructionSet::Scalar;
        let wide = suits_wide_sums.then(|| WideSums::new(isa, ring.max(), &places[..count]));
        Self { ring, isa, places, count, are_small, wide, negative, item: PhantomData }
    }

    /// Four digits below 2^60, or more and smaller ones, cannot overflow the sum.
    #[inline(always)]
    fn write_with(
        &self,
        out: &mut [T],
        terms: Digits<u64>,
        count: usize,
        reduce: impl Fn(u128) -> u64,
    ) {
        let places = self.places;
        let mut digits: [&[u64]; MAX_PRIMES] = [&[]; MAX_PRIMES];
        for k in 0..count {
            digits[k] = &terms[k][..out.len()];
        }
        for (i, item) in out.iter_mut().enumerate() {
            let mut sum = u128::from(digits[0][i]);
            for k in 1..count {
                sum += u128::from(digits[k][i]) * u128::from(places[k]);
            }
            *item = T::truncate(reduce(sum));
        }
    }

    /// A constant count unrolls.
    #[inline(always)]
    fn write_by_words(&self, out: &mut [T], terms: Digits<u64>, reduce: impl Fn(u128) -> u64) {
        match self.count {
            2 => self.write_with(out, terms, 2, reduce),
            3 => self.write_with(out, terms, 3, reduce),
            4 => self.write_with(out, terms, 4, reduce),
            count => self.write_with(out, terms, count, reduce),
        }
    }
}

impl<T: Word> Sink for Reduced<T> {
    fn group_bytes(&self) -> usize {
        GROUP * size_of::<T>()
    }

    fn write(&self, out: &mut [u8], terms: Digits<u64>, _first: usize, _carry: u128) -> u128 {
        let out: &mut [T] = cast_slice_mut(out);
        match self.ring {
            Ring::Masked(mask) => self.write_by_words(out, terms, |sum| sum as u64 & mask),
            Ring::Modulo(ring)
                if self.are_small
                    && weighted_sums(
                        self.isa,
                        ring.modulus(),
                        out,
                        terms,
                        &self.places[..self.count],
                    ) => {}
            Ring::Modulo(ring) => match self.wide {
                Some(sums) if T::BITS == 64 => sums.write(out, terms),
                _ => self.write_by_words(out, terms, |sum| ring.reduce_wide(sum)),
            },
        }
        if let Some((from, correction)) = self.negative {
            for (item, &top) in out.iter_mut().zip(terms[self.count - 1]) {
                *item = self.ring.add(*item, T::truncate(correction * u64::from(top >= from)));
            }
        }
        0
    }
}

/// Writes terms that were computed modulo too few primes, over their approximations. Those are the bits of
/// doubles, and the residues are `u64`s.
pub(crate) struct OverApproximations {
    isa: InstructionSet,
    top_digit: TopDigit,
    /// `Some` modulus if it and the primes are small enough for [`weighted_sums`]. That takes no negative
    /// digits, so the top one then has a multiple of the modulus added.
    small_modulus: Option<u64>,
    places: [u64; MAX_PRIMES + 1],
    wide: WideSums,
}

impl OverApproximations {
    pub fn new(isa: InstructionSet, ring: Ring, primes: &[u64]) -> Self {
        let is_small = ring.max() < TopDigit::LIMIT && primes[0] < 1 << 49;
        let (small_modulus, places) = (is_small.then(|| ring.max() + 1), places(ring, primes));
        let offset = small_modulus.map_or(0, |modulus| TopDigit::LIMIT.next_multiple_of(modulus));
        let wide = WideSums::new(isa, ring.max(), &places[..=primes.len()]);
        Self { isa, top_digit: TopDigit::new(isa, primes, offset), small_modulus, places, wide }
    }
}

impl Sink for OverApproximations {
    fn group_bytes(&self) -> usize {
        GROUP * size_of::<u64>()
    }

    fn write(&self, out: &mut [u8], terms: Digits<u64>, _first: usize, _carry: u128) -> u128 {
        let (Aligned(top), count) = (&mut Aligned([0; JOINED_TERMS]), terms.len());
        let chunks = cast_slice_mut::<_, u64>(out).chunks_mut(JOINED_TERMS);
        for (out, start) in chunks.zip((0..).step_by(JOINED_TERMS)) {
            self.top_digit.fill(top, cast_slice(out), &terms[count - 1][start..]);
            let digits = [0, 1, 2].map(|k| terms.get(k).map_or(&top[..], |digit| &digit[start..]));
            let (digits, places) = (&digits[..=count], &self.places[..=count]);
            let sums = |modulus| weighted_sums(self.isa, modulus, out, digits, places);
            if !self.small_modulus.is_some_and(sums) {
                self.wide.write(out, digits);
            }
        }
        0
    }
}

/// Entry `k` is the residue of the product of the first `k` radices: the place value of digit `k`.
fn places(ring: Ring, radices: &[u64]) -> [u64; MAX_PRIMES + 1] {
    let mut places = [1; _];
    for (k, &radix) in radices.iter().enumerate() {
        places[k + 1] = ring.reduce(u128::from(places[k]) * u128::from(radix));
    }
    places
}
