//! Limbs as a sequence of digits of up to 64 bits, and back.

use crate::kernel::Terms;
use crate::kernel::limbs::LimbKernel;
use crate::kernel::{Digits, Kernel};
use crate::product::{GROUP, Sink, Source, import_words, primes};

/// The widest digits for which three `primes` hold every term, given the shorter operand's limbs.
pub(crate) fn widest_bits(primes: &[u64], limbs: usize) -> u32 {
    let holds =
        |&bits: &u32| primes::covers(primes, [mask(bits), mask(bits), count(limbs, bits) as u64]);
    // Single bits are covered at any length that is allowed.
    (2..=64).rfind(holds).unwrap_or(1)
}

/// The digits in that many limbs.
pub(super) fn count(limbs: usize, bits: u32) -> usize {
    if bits == 64 { limbs } else { (limbs as u64 * 64).div_ceil(bits.into()) as usize }
}

fn mask(bits: u32) -> u64 {
    u64::MAX >> (64 - bits)
}

/// A digit width, with the vector kernel for it if there is one.
#[derive(Clone, Copy)]
pub(super) struct Radix<'a> {
    pub bits: u32,
    pub kernel: Option<&'a dyn LimbKernel>,
    pub primes: &'a [u64],
}

pub(super) struct Operand<'a> {
    pub limbs: &'a [u64],
    pub radix: Radix<'a>,
}

impl Operand<'_> {
    /// The limbs from the start of a group of digits.
    fn from(&self, digit: usize) -> &[u64] {
        self.limbs.get(digit / GROUP * self.radix.bits as usize..).unwrap_or_default()
    }
}

impl Source<u64> for Operand<'_> {
    fn len(&self) -> usize {
        count(self.limbs.len(), self.radix.bits)
    }

    fn load(&self, start: usize, data: &mut [u64], kernel: &dyn Kernel<u64>, _prime: u64) {
        match self.radix {
            Radix { bits: 64, .. } => return import_words(data, self.from(start), kernel),
            Radix { bits, kernel: Some(vectors), .. } => {
                vectors.unpack(data, self.from(start), bits)
            }
            Radix { bits, .. } => unpack(data, self.from(start), bits),
        }
        kernel.import(data, mask(self.radix.bits));
    }

    fn terms(&self) -> Option<Terms<'_>> {
        (self.radix.bits == 64).then_some(Terms::Wide(self.limbs))
    }

    fn layout(&self) -> (*const u8, usize) {
        (self.limbs.as_ptr().cast(), self.radix.bits as usize)
    }
}

fn unpack(digits: &mut [u64], limbs: &[u64], bits: u32) {
    let mut limbs = limbs.iter();
    let (mut held, mut held_bits) = (0u64, 0);
    for digit in digits {
        if held_bits >= bits {
            *digit = held & mask(bits);
            (held, held_bits) = (held >> bits, held_bits - bits);
        } else {
            let limb = limbs.next().copied().unwrap_or(0);
            *digit = (held | limb << held_bits) & mask(bits);
            (held, held_bits) = (limb >> (bits - held_bits), held_bits + 64 - bits);
        }
    }
}

impl Sink<u64> for Radix<'_> {
    type Item = u64;

    fn items_per_group(&self) -> usize {
        self.bits as usize
    }

    fn write(&self, out: &mut [u64], terms: Digits<u64>, _first: usize, mut carry: u128) -> u128 {
        let bits = self.bits;
        if let Some(kernel) = self.kernel {
            return kernel.recombine(out, terms, [self.primes[0], self.primes[1]], bits, carry);
        }
        if bits == 64 {
            for (limb, term) in out.iter_mut().zip(values(terms, self.primes)) {
                (carry, *limb) = term(carry);
            }
            return carry;
        }
        let mut limbs = out.iter_mut();
        let (mut held, mut held_bits) = (0u64, 0);
        for term in values(terms, self.primes) {
            let (high, low) = term(carry);
            let digit = low & mask(bits);
            carry = high << (64 - bits) | u128::from(low >> bits);
            held |= digit << held_bits;
            held_bits += bits;
            if held_bits >= 64 {
                held_bits -= 64;
                if let Some(limb) = limbs.next() {
                    *limb = held;
                }
                held = digit >> (bits - held_bits);
            }
        }
        carry
    }

    fn add_carry(&self, out: &mut [u64], mut carry: u128) -> u128 {
        for limb in out {
            if carry == 0 {
                break;
            }
            carry += u128::from(*limb);
            (*limb, carry) = (carry as u64, carry >> 64);
        }
        carry
    }
}

/// For each term modulo three primes below 2^49, a function that adds a carry below 2^127 to it and
/// gives the sum's high part and low limb.
#[inline]
fn values(
    terms: Digits<u64>,
    primes: &[u64],
) -> impl Iterator<Item = impl Fn(u128) -> (u128, u64)> {
    let (first, both) = (u128::from(primes[0]), u128::from(primes[0]) * u128::from(primes[1]));
    let digits = terms[0].iter().zip(terms[1]).zip(terms[2]);
    digits.map(move |((&v0, &v1), &v2)| {
        let low =
            u128::from(v0) + u128::from(v1) * first + u128::from(v2) * u128::from(both as u64);
        let high = u128::from(v2) * (both >> 64);
        move |carry: u128| (high + ((low + carry) >> 64), (low + carry) as u64)
    })
}
