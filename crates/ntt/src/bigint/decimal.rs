//! Products of decimal text, convolved in a power of ten and never converted to binary.

use super::radix::digits::{decimal_word, validate, write_decimal_word};
use crate::crt::primes::{self, TermBound};
use crate::error::total_len;
use crate::kernel::limbs::trimmed;
use crate::product::Second;
use crate::product::primes::{PrimeProduct, Request, Sequence};
use crate::product::sink::DecimalSink;
use crate::runtime::{Context, Workers, memory};
use crate::tuning::{DECIMAL_DIGITS_PER_PRODUCT_BYTE, DECIMAL_TASK_WORDS};
use crate::{Engine, Result, Strategy};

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
            return Ok(Strategy::BASE_CASE);
        }
        self.quiet_call(|cx| {
            let (_, product) = plan(cx, [long, short], Second::Fresh)?;
            Ok(Strategy::by_primes(
                cx,
                primes::for_integers(cx.settings.multiplier),
                &product.recipe,
            ))
        })
    }
}

fn multiply(cx: Context, a: &str, b: &str) -> Result<String> {
    validate(cx, a, 10)?;
    validate(cx, b, 10)?;
    let (a, b) = (a.trim_start_matches('0'), b.trim_start_matches('0'));
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if short.is_empty() {
        return Ok(ascii(memory::collect([b'0'].into_iter())?));
    }
    let (format, mut product) = plan(cx, [long.len(), short.len()], Second::of(long, short))?;
    product.build_tables(cx)?;
    let sink = DecimalSink::new(format.digits, [product.radices[0], product.radices[1]])?;
    let words = {
        let (long, short) =
            (format.parse(cx.part(1, 20), long)?, format.parse(cx.part(1, 20), short)?);
        let mut words = memory::zeroed(long.len() + short.len())?;
        product.run(
            cx.part(15, 20),
            [Sequence::words(&long), Sequence::words(&short)],
            &sink,
            &mut words,
        )?;
        words
    };
    format.print(cx.part(3, 20), trimmed(&words))
}

/// Plans the product of operands with `digit_counts` digits, the longer first, in the widest words
/// for which the primes hold every term.
fn plan(
    cx: Context,
    digit_counts: [usize; 2],
    second: Second,
) -> Result<(DecimalWords, PrimeProduct)> {
    let primes = primes::for_integers(cx.settings.multiplier);
    let holds = |&digits: &usize| {
        let (largest, count) = (10u64.pow(digits as u32) - 1, digit_counts[1].div_ceil(digits));
        primes::covers(primes, TermBound::uniform(largest, count))
    };
    // Single digits are covered at any length that is allowed.
    let digits = (2..=19).rfind(holds).unwrap_or(1);
    let lens = digit_counts.map(|count| count.div_ceil(digits));
    total_len(lens[0], lens[1])?;
    let product = PrimeProduct::plan(cx, primes, Request::whole(lens, second, false))?;
    Ok((DecimalWords { digits }, product))
}

/// Decimal text as words of this many digits each, the lowest word first.
#[derive(Clone, Copy)]
struct DecimalWords {
    digits: usize,
}

impl DecimalWords {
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

    /// The text of `words`, whose top word is not zero.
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
