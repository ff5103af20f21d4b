//! All that decides the bytes between the stages, as plain data.

use crate::crt::primes::{TermBound, covers};
use crate::kernel::limbs::{digit_count, digit_mask};
use crate::product::sink::{DecimalSink, LimbSink};
use crate::product::{GROUP, Sink};
use crate::runtime::InstructionSet;
use crate::{Error, Result};

/// The primes of a recipe.
pub const PRIMES: usize = 3;
/// The shortest row: a six-step transform of two rows.
pub const MIN_ROW_LEN: usize = 256;

/// Primes between 2^48 and 2^49, each with a root of unity of the largest order that is a power of
/// two. Checkpoints name them, so a family may be added but never changed.
struct Family {
    primes: [u64; PRIMES],
    roots: [u64; PRIMES],
}

/// The first is faster, being within 1% of 2^49. The second has roots for 2^41 terms.
static FAMILIES: [Family; 2] = [
    Family {
        primes: [8181 << 36 | 1, 8160 << 36 | 1, 8151 << 36 | 1],
        roots: [184_593_322_252_460, 113_627_854_216_476, 145_049_332_338_453],
    },
    Family {
        primes: [255 << 41 | 1, 230 << 41 | 1, 216 << 41 | 1],
        roots: [113_627_854_216_476, 172_516_186_673_807, 377_768_043_858_520],
    },
];

/// The most words in a product: at the narrowest digits, they are still under 2^41 terms.
const MAX_WORDS: usize = if usize::BITS < 64 { 1 << 27 } else { (3u64 << 39) as usize };

/// The lengths of two operands.
#[derive(Clone, Copy)]
pub enum Size {
    /// In limbs.
    Limbs([u64; 2]),
    /// In decimal digits.
    Decimal([u64; 2]),
}

/// What one term of the transform holds, and so what an integer's *words* are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Digit {
    /// That many bits. The words are limbs.
    Bits(u32),
    /// That many decimal digits, as does each word.
    Decimal(u32),
}

impl Digit {
    /// The words that hold that many terms, a multiple of 64.
    pub fn words(self, terms: usize) -> usize {
        terms / GROUP * self.stored_bits() as usize
    }

    /// The largest value of a word.
    pub fn max_word(self) -> u64 {
        match self {
            Self::Bits(_) => u64::MAX,
            Self::Decimal(digits) => 10u64.pow(digits) - 1,
        }
    }

    /// From one term to the next, among the words.
    pub(super) fn stored_bits(self) -> u32 {
        match self {
            Self::Bits(bits) => bits,
            Self::Decimal(_) => 64,
        }
    }

    /// Whether `primes` hold every term of a product whose shorter operand has that many words.
    fn is_exact(self, primes: &[u64], words: usize) -> bool {
        let max = match self {
            Self::Bits(bits @ 48..=64) => digit_mask(bits),
            Self::Decimal(15..=19) => self.max_word(),
            _ => return false,
        };
        covers(primes, TermBound::uniform(max, digit_count(words, self.stored_bits())))
    }
}

/// A product as a matrix of `rows` by `row_len` terms, truncated from a power of two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MatrixRecipe {
    /// The moduli.
    pub primes: &'static [u64; PRIMES],
    /// A root of unity for each, of the largest order that is a power of two.
    pub roots: &'static [u64; PRIMES],
    /// What a term holds.
    pub digit: Digit,
    /// The length of each operand.
    pub words: [usize; 2],
    /// Whether the operands are equal, so that only the first is transformed.
    pub is_square: bool,
    /// A power of two, at least [`MIN_ROW_LEN`].
    pub row_len: usize,
    /// Enough for all words of the product, so that nothing is carried out of the last.
    pub rows: usize,
}

impl MatrixRecipe {
    /// With the widest digits that are exact, and rows as long as `height` of them allow. `height`
    /// is a power of two, and over half of it is kept unless the product is tiny.
    pub fn new(size: Size, is_square: bool, height: usize) -> Result<Self> {
        let (Size::Limbs(lens) | Size::Decimal(lens)) = size;
        let candidates = |family: &'static Family| {
            (15..=64).rev().map(move |width| {
                let (digit, per_word) = match size {
                    Size::Limbs(_) => (Digit::Bits(width), 1),
                    Size::Decimal(_) => (Digit::Decimal(width), u64::from(width)),
                };
                let words = lens.map(|len| len.div_ceil(per_word).try_into().unwrap_or(usize::MAX));
                let total = words[0].saturating_add(words[1]).min(MAX_WORDS);
                let len = digit_count(total, digit.stored_bits()).checked_next_power_of_two()?;
                let row_len = (len / height).max(MIN_ROW_LEN);
                Self::checked(family.primes, family.roots, digit, words, is_square, row_len)
            })
        };
        FAMILIES.iter().flat_map(candidates).flatten().next().ok_or_else(|| {
            let len = lens[0].saturating_add(lens[1]).try_into().unwrap_or(usize::MAX);
            let per_word = if let Size::Limbs(_) = size { 1 } else { 15 };
            Error::TooLong { len, limit: MAX_WORDS.saturating_mul(per_word) }
        })
    }

    /// The recipe with these parts, if it gives the exact product.
    pub(crate) fn checked(
        primes: [u64; PRIMES],
        roots: [u64; PRIMES],
        digit: Digit,
        words: [usize; 2],
        is_square: bool,
        row_len: usize,
    ) -> Option<Self> {
        let Family { primes, roots } =
            FAMILIES.iter().find(|family| (family.primes, family.roots) == (primes, roots))?;
        let total = words[0].checked_add(words[1]).filter(|&total| total <= MAX_WORDS)?;
        let is_sound = row_len.is_power_of_two()
            && (MIN_ROW_LEN..=MAX_WORDS).contains(&row_len)
            && (!is_square || words[0] == words[1])
            && digit.is_exact(primes, words[0].min(words[1]));
        let rows = is_sound.then(|| total.div_ceil(digit.words(row_len)).max(1))?;
        let len_bits = rows.next_power_of_two().ilog2() + row_len.ilog2();
        let has_roots = primes.iter().all(|prime| (prime - 1).trailing_zeros() >= len_bits);
        has_roots.then_some(Self { primes, roots, digit, words, is_square, row_len, rows })
    }

    /// The operands that are transformed.
    pub fn operands(&self) -> usize {
        if self.is_square { 1 } else { 2 }
    }

    /// The words of an integer that one row holds.
    pub fn row_words(&self) -> usize {
        self.digit.words(self.row_len)
    }

    /// The rows in which an operand has words.
    pub fn operand_rows(&self, operand: usize) -> usize {
        self.words[operand].div_ceil(self.row_words())
    }

    /// What turns terms into words, and adds carries to those.
    pub(crate) fn sink(&self, isa: InstructionSet) -> Result<Box<dyn Sink>> {
        let radices = [self.primes[0], self.primes[1]];
        Ok(match self.digit {
            Digit::Bits(bits) => Box::new(LimbSink { isa, bits, radices }),
            Digit::Decimal(digits) => Box::new(DecimalSink::new(digits as usize, radices)?),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use modmath_core::{LongModulus, Modulus, primes::is_prime};
    use num_bigint::BigUint;

    #[test]
    fn each_root_has_its_primes_largest_order() {
        for (&prime, &root) in FAMILIES.iter().flat_map(|f| f.primes.iter().zip(&f.roots)) {
            let half_order = 1 << ((prime - 1).trailing_zeros() - 1);
            assert!(is_prime(prime) && prime.ilog2() == 48);
            assert_eq!(LongModulus::new(prime).unwrap().pow(root, half_order), prime - 1);
        }
    }

    #[test]
    #[cfg(target_pointer_width = "64")]
    fn digits_are_the_widest_that_are_exact_up_to_the_limit() {
        let lens = (0..40).flat_map(|log| [1u64 << log, (3 << log) / 2]);
        for (len, is_decimal) in lens.flat_map(|len| [(len, false), (len, true)]) {
            let size =
                if is_decimal { Size::Decimal([15 * len; 2]) } else { Size::Limbs([len; 2]) };
            let recipe = MatrixRecipe::new(size, false, 64).unwrap();
            let holds = |base: BigUint, terms: u64| {
                (base - 1u8).pow(2) * terms < recipe.primes.iter().product::<BigUint>()
            };
            let (holds_at, width, most): (&dyn Fn(u32) -> bool, _, _) = match recipe.digit {
                Digit::Bits(bits) => {
                    (&|n| holds(BigUint::from(2u8).pow(n), (64 * len).div_ceil(n.into())), bits, 64)
                }
                Digit::Decimal(digits) => (
                    &|n| holds(BigUint::from(10u8).pow(n), (15 * len).div_ceil(n.into())),
                    digits,
                    19,
                ),
            };
            assert!(holds_at(width) && (width == most || !holds_at(width + 1)), "{recipe:?}");
            assert!(recipe.rows <= 64 && recipe.rows * recipe.row_words() >= 2 * recipe.words[0]);
        }
        for lens in [[MAX_WORDS as u64, 1], [u64::MAX; 2]] {
            assert!(matches!(
                MatrixRecipe::new(Size::Limbs(lens), false, 64),
                Err(Error::TooLong { .. })
            ));
        }
    }
}
