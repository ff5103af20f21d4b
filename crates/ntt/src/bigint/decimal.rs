//! Products of decimal text, convolved in a power of ten and never converted to binary.

use super::radix::digits::{decimal_word, validate, write_decimal_word};
use crate::crt::primes;
use crate::error::total_len;
use crate::kernel::crt::Digits;
use crate::kernel::limbs::trimmed;
use crate::product::{GROUP, Operand, Product, Request, Second, Sink};
use crate::runtime::{Context, Workers, memory};
use crate::tuning::{DECIMAL_DIGITS_PER_PRODUCT_BYTE, DECIMAL_TASK_WORDS};
use crate::{Engine, Result, Strategy};
use bytemuck::cast_slice_mut;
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
        self.call(|cx| multiply(cx, a, b))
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
        self.quiet_call(|cx| {
            let (_, product) = plan(cx, long, short, Second::Fresh)?;
            Ok(Strategy::new(cx, primes::for_integers(cx.settings.multiplier), &product.recipe))
        })
    }
}

fn multiply(cx: Context, a: &str, b: &str) -> Result<String> {
    validate(cx, a, 10)?;
    validate(cx, b, 10)?;
    cx.settings.isa()?;
    let (a, b) = (a.trim_start_matches('0'), b.trim_start_matches('0'));
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if short.is_empty() {
        return Ok(ascii(memory::collect([b'0'].into_iter())?));
    }
    let (base, mut product) = plan(cx, long.len(), short.len(), Second::of(long, short))?;
    product.build_tables(cx)?;
    let words = {
        let (long, short) = (base.parse(cx.part(1, 20), long)?, base.parse(cx.part(1, 20), short)?);
        let mut words = memory::zeroed(long.len() + short.len())?;
        product.run(
            cx.part(15, 20),
            [Operand::words(&long), Operand::words(&short)],
            &base,
            &mut words,
        )?;
        words
    };
    base.print(cx.part(3, 20), trimmed(&words))
}

/// For operands of these many digits, in the largest base for which the primes hold every term.
fn plan(cx: Context, long: usize, short: usize, second: Second) -> Result<(Base, Product)> {
    let primes = primes::for_integers(cx.settings.multiplier);
    let power = |digits: usize| 10u64.pow(digits as u32);
    let holds = |&digits: &usize| {
        primes::covers(
            primes,
            [power(digits) - 1, power(digits) - 1, short.div_ceil(digits) as u64],
        )
    };
    // Single digits are covered at any length that is allowed.
    let digits = (2..=19).rfind(holds).unwrap_or(1);
    let lens = [long, short].map(|len| len.div_ceil(digits));
    total_len(lens[0], lens[1])?;
    let product = Product::plan(cx, primes, Request::whole(lens, second, false))?;
    let radices = [product.radices[0], product.radices[1]];
    Ok((Base::new(digits, radices)?, product))
}

/// A power of ten.
pub(crate) struct Base {
    digits: usize,
    ring: LongModulus,
    /// The first two radices of the terms' three digits.
    radices: [u64; 2],
}

impl Base {
    pub fn new(digits: usize, radices: [u64; 2]) -> Result<Self> {
        Ok(Self { digits, ring: LongModulus::new(10u64.pow(digits as u32))?, radices })
    }

    /// The lowest word comes first.
    fn parse(&self, cx: Context, text: &str) -> Result<Vec<u64>> {
        let mut words = memory::zeroed(text.len().div_ceil(self.digits))?;
        let tasks = words
            .chunks_mut(DECIMAL_TASK_WORDS)
            .zip(text.as_bytes().rchunks(DECIMAL_TASK_WORDS * self.digits));
        let each_task = cx.part(1, tasks.len());
        workers(cx, text.len()).for_each(0, tasks, |(words, text), _| {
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
            each_task.done()
        })?;
        Ok(words)
    }

    /// The top word is not zero.
    fn print(&self, cx: Context, words: &[u64]) -> Result<String> {
        let top_digits = words.last().map_or(0, |top| top.ilog10() as usize + 1);
        let mut text = memory::zeroed::<u8>(
            (words.len() - 1).saturating_mul(self.digits).saturating_add(top_digits),
        )?;
        let workers = workers(cx, text.len());
        let tasks = words
            .chunks(DECIMAL_TASK_WORDS)
            .zip(text.rchunks_mut(DECIMAL_TASK_WORDS * self.digits));
        let each_task = cx.part(1, tasks.len());
        workers.for_each(0, tasks, |(words, text), _| {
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
            each_task.done()
        })?;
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

fn workers(cx: Context, digits: usize) -> Workers<'static, u8> {
    Workers::without_scratch(cx.threads_for(digits / DECIMAL_DIGITS_PER_PRODUCT_BYTE))
}

impl Sink for Base {
    fn group_bytes(&self) -> usize {
        GROUP * size_of::<u64>()
    }

    /// With `p0 p1 = high base + low`, the top digit's `high` part goes straight to the carry. What
    /// is left takes one division, as `p0 p1 < 2^62.4 base`, the digit is below 2^49, and the carry
    /// is below `n base` for operands of `n` words.
    fn write(&self, out: &mut [u8], terms: Digits<u64>, _first: usize, mut carry: u128) -> u128 {
        let first = u128::from(self.radices[0]);
        let (high, low) = self.divide(first * u128::from(self.radices[1]));
        for (word, ((&v0, &v1), &v2)) in
            cast_slice_mut(out).iter_mut().zip(terms[0].iter().zip(terms[1]).zip(terms[2]))
        {
            let own = u128::from(v0) + u128::from(v1) * first + u128::from(v2) * u128::from(low);
            (carry, *word) = self.divide(own + carry);
            carry += u128::from(v2) * u128::from(high as u64);
        }
        carry
    }

    fn add_carry(&self, out: &mut [u8], mut carry: u128) -> u128 {
        for word in cast_slice_mut::<u8, u64>(out) {
            if carry == 0 {
                break;
            }
            (carry, *word) = self.divide(carry + u128::from(*word));
        }
        carry
    }
}
