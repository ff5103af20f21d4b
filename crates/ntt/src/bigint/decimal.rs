//! Products of decimal text, convolved in a power of ten and never converted to binary.

use super::limbs::trimmed;
use super::radix::digits::{decimal_word, validate, write_decimal_word};
use crate::error::total_len;
use crate::kernel::Digits;
use crate::parallel::{self, Crew};
use crate::product::{Product, Request, Second, Sink, Words, primes};
use crate::tuning::{DECIMAL_DIGITS_PER_PRODUCT_BYTE, DECIMAL_TASK_WORDS};
use crate::{Engine, Result, Strategy, memory};
use modmath_core::LongModulus;

/// The product of two numbers in decimal digits, without leading zeros; zero is `"0"`.
///
/// The operands are ASCII digits alone, and may have leading zeros. This takes O(n log n) time for
/// n digits: several times less than parsing, multiplying and printing.
///
/// ```
/// let product = ntt::bigint::mul_decimal("99999999999999999999", "0011")?;
/// assert_eq!(product, "1099999999999999999989");
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`NoDigits`](crate::Error::NoDigits) or [`InvalidDigit`](crate::Error::InvalidDigit), for the
/// first operand that is at fault.
pub fn mul_decimal(a: &str, b: &str) -> Result<String> {
    Engine::shared().mul_decimal(a, b)
}

impl Engine {
    /// [`bigint::mul_decimal`](mul_decimal) on this engine.
    pub fn mul_decimal(&self, a: &str, b: &str) -> Result<String> {
        validate(a, 10)?;
        validate(b, 10)?;
        self.proof()?;
        let (a, b) = (a.trim_start_matches('0'), b.trim_start_matches('0'));
        let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
        if short.is_empty() {
            return Ok(ascii(memory::collect([b'0'].into_iter())?));
        }
        let second = Second::of(long, short);
        let (base, mut product) = self.plan_decimal(long.len(), short.len(), second)?;
        product.build_tables(self)?;
        let words = {
            let (long, short) = (base.parse(long)?, base.parse(short)?);
            let mut words = memory::zeroed(long.len() + short.len())?;
            let proof = *self.proof()?;
            product.run(
                self,
                [&Words::new(&long, proof), &Words::new(&short, proof)],
                &base,
                &mut words,
            )?;
            words
        };
        base.print(trimmed(&words))
    }

    /// As [`mul_strategy`](Self::mul_strategy), for [`mul_decimal`](Self::mul_decimal) on operands
    /// of these many digits.
    ///
    /// ```
    /// let strategy = ntt::Engine::new().mul_decimal_strategy(1_000_000, 1_000_000)?;
    /// assert_eq!(strategy.transform_len(), 1 << 17);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    pub fn mul_decimal_strategy(&self, a_digits: usize, b_digits: usize) -> Result<Strategy> {
        let (long, short) = (a_digits.max(b_digits), a_digits.min(b_digits));
        if short == 0 {
            return Ok(Strategy::WITHOUT_TRANSFORM);
        }
        let (base, product) = self.plan_decimal(long, short, Second::Fresh)?;
        Ok(Strategy::new(self, base.primes, &product.recipe))
    }

    fn plan_decimal(
        &self,
        long: usize,
        short: usize,
        second: Second,
    ) -> Result<(Base, Product<u64>)> {
        let base = Base::widest(primes::three(self.multiplier), short)?;
        let lens = [long, short].map(|digits| digits.div_ceil(base.digits));
        total_len(lens[0], lens[1])?;
        let product = Product::plan(self, base.primes, Request::whole(lens, second, false))?;
        Ok((base, product))
    }
}

/// A power of ten.
struct Base {
    digits: usize,
    ring: LongModulus,
    primes: &'static [u64],
}

impl Base {
    /// The largest for which the primes hold every term, given the digits of the shorter operand.
    fn widest(primes: &'static [u64], short: usize) -> Result<Self> {
        let power = |digits: usize| 10u64.pow(digits as u32);
        let holds = |&digits: &usize| {
            primes::covers(
                primes,
                [power(digits) - 1, power(digits) - 1, short.div_ceil(digits) as u64],
            )
        };
        // Single digits are covered at any length that is allowed.
        let digits = (2..=19).rfind(holds).unwrap_or(1);
        Ok(Self { digits, ring: LongModulus::new(power(digits))?, primes })
    }

    /// The lowest word comes first.
    fn parse(&self, text: &str) -> Result<Vec<u64>> {
        let mut words = memory::zeroed(text.len().div_ceil(self.digits))?;
        let tasks = words
            .chunks_mut(DECIMAL_TASK_WORDS)
            .zip(text.as_bytes().rchunks(DECIMAL_TASK_WORDS * self.digits));
        crew(text.len()).for_each(0, tasks, |(words, text), _| {
            with_width(
                self.digits,
                #[inline(always)]
                |width| {
                    let groups = text.rchunks_exact(width);
                    if let Some(top) = words.get_mut(text.len() / width) {
                        *top = decimal_word(groups.remainder());
                    }
                    for (word, digits) in words.iter_mut().zip(groups) {
                        *word = decimal_word(digits);
                    }
                },
            );
        });
        Ok(words)
    }

    /// The top word is not zero.
    fn print(&self, words: &[u64]) -> Result<String> {
        let top_digits = words.last().map_or(0, |top| top.ilog10() as usize + 1);
        let mut text = memory::zeroed::<u8>(
            (words.len() - 1).saturating_mul(self.digits).saturating_add(top_digits),
        )?;
        let crew = crew(text.len());
        let tasks = words
            .chunks(DECIMAL_TASK_WORDS)
            .zip(text.rchunks_mut(DECIMAL_TASK_WORDS * self.digits));
        crew.for_each(0, tasks, |(words, text), _| {
            with_width(
                self.digits,
                #[inline(always)]
                |width| {
                    if let Some(&top) = words.get(text.len() / width) {
                        write_decimal_word(top, text.rchunks_exact_mut(width).into_remainder());
                    }
                    for (&word, digits) in words.iter().zip(text.rchunks_exact_mut(width)) {
                        write_decimal_word(word, digits);
                    }
                },
            );
        });
        Ok(ascii(text))
    }

    /// Quotient and remainder of a value below `2^64 base`.
    #[inline]
    fn divide(&self, value: u128) -> (u128, u64) {
        let (quotient, remainder) = self.ring.div_rem_wide((value >> 64) as u64, value as u64);
        (quotient.into(), remainder)
    }
}

/// Compiles `work` apart for the usual widths, whose loops then unroll.
#[inline(always)]
fn with_width(digits: usize, mut work: impl FnMut(usize)) {
    match digits {
        19 => work(19),
        18 => work(18),
        _ => work(digits),
    }
}

fn ascii(digits: Vec<u8>) -> String {
    String::from_utf8(digits).expect("digits are ASCII")
}

fn crew(digits: usize) -> Crew<'static, u8> {
    Crew::without_scratch(parallel::threads_for(digits / DECIMAL_DIGITS_PER_PRODUCT_BYTE))
}

impl Sink<u64> for Base {
    type Item = u64;

    /// With `p0 p1 = high base + low`, the top digit's `high` part goes straight to the carry. What
    /// is left takes one division, as `p0 p1 < 2^62 base`, the digit is below 2^49, and the carry
    /// is below `n base` for operands of `n` words.
    fn write(&self, out: &mut [u64], terms: Digits<u64>, _first: usize, mut carry: u128) -> u128 {
        let first = u128::from(self.primes[0]);
        let (high, low) = self.divide(first * u128::from(self.primes[1]));
        for (word, ((&v0, &v1), &v2)) in
            out.iter_mut().zip(terms[0].iter().zip(terms[1]).zip(terms[2]))
        {
            let own = u128::from(v0) + u128::from(v1) * first + u128::from(v2) * u128::from(low);
            (carry, *word) = self.divide(own + carry);
            carry += u128::from(v2) * u128::from(high as u64);
        }
        carry
    }

    fn add_carry(&self, out: &mut [u64], mut carry: u128) -> u128 {
        for word in out {
            if carry == 0 {
                break;
            }
            (carry, *word) = self.divide(carry + u128::from(*word));
        }
        carry
    }
}
