//! Products of integers by transforms modulo primes.
//!
//! Each operand is read as digits of up to 64 bits, the widest for which the primes' product exceeds
//! every term of their convolution. `product::primes` convolves them, and a [`LimbSink`] adds the
//! terms up with their carries.

mod cyclic;
mod matrix;
pub(crate) mod norms;

pub(super) use cyclic::{Cycle, CyclicProduct, cyclic_digit_bits};

use super::wrapped::WrapModulus;
use super::{MulRequest, Wanted};
use crate::crt::primes::{self, TermBound};
use crate::error::{ensure, total_len};
use crate::kernel::limbs::digit_count;
use crate::product::primes::{PrimeProduct, Request, Sequence, Split};
use crate::product::sink::LimbSink;
use crate::product::{GROUP, Second, Wrap};
use crate::runtime::Context;
use crate::{Result, Strategy};
use std::ops::Range;

/// A middle product leaves out the terms that lie this many limbs or more below the wanted ones. A term
/// is below 2^150, so all of those together are worth less than 1 in the lowest wanted limb.
const GUARD_LIMBS: usize = 3;

/// How integers become residues: cut into digits of `digit_bits`, and each taken modulo the `primes`.
#[derive(Clone, Copy)]
struct Encoding {
    primes: &'static [u64],
    digit_bits: u32,
}

/// A planned product.
#[derive(Clone)]
pub(super) struct ByPrimes {
    product: PrimeProduct,
    primes: &'static [u64],
    /// The width of the digits that the operands are read in.
    digit_bits: u32,
}

impl ByPrimes {
    /// Plans a whole or a middle product that is exact for any operands of the request's lengths.
    pub fn plan(cx: Context, request: &MulRequest) -> Result<Self> {
        let MulRequest { lens, second, .. } = *request;
        let product_len = total_len(lens[0], lens[1])?;
        let short_len = match second {
            // A term of a sum has as many products of digits as if the operands were twice as long. The
            // extra limbs cover the rounding up to whole digits.
            Second::Entry => 2 * lens[0].min(lens[1]) + 2,
            // The bound counts on the second operand alone, as a prepared one may meet a longer first.
            _ => lens[1],
        };
        let widest =
            |primes| Encoding { primes, digit_bits: primes::widest_digit_bits(primes, short_len) };
        let usual = widest(primes::for_integers(cx.settings.multiplier));
        let whole = || {
            // The faster primes are smaller, so their digits are narrower and there are more terms. They are
            // taken, without comparing costs, unless the usual ones can take whole limbs.
            let faster =
                primes::faster(cx.isa.backend(), usual.primes).filter(|_| usual.digit_bits < 64);
            Self::new(cx, faster.map_or(usual, widest), lens, second, None)
        };
        let Wanted::Middle(wanted) = &request.wanted else { return whole() };
        // If the top limbs are wanted, a whole product that wraps and is mended may take a transform of
        // half the length. It costs the same to leave out a limb or two at the very top, as division does.
        if wanted.end + 2 >= product_len
            && let Some(mended) = Some(whole()?).filter(Self::is_mended)
        {
            return Ok(mended);
        }
        // Division and radix conversion choose their lengths to suit the usual primes' digits.
        Self::new(cx, usual, lens, second, Some(wanted))
    }

    /// Plans the whole product of these very operands, whose norms may allow wider digits than their
    /// lengths would. It is ready to [`run`](Self::run).
    pub fn for_operands(cx: Context, operands: [&[u64]; 2], second: Second) -> Result<Self> {
        let lens = operands.map(<[u64]>::len);
        let primes = primes::for_integers(cx.settings.multiplier);
        total_len(lens[0], lens[1])?;
        let takes_whole_limbs = primes::covers(primes, TermBound::uniform(u64::MAX, lens[1]))
            || norms::allow_whole_limbs(cx, primes, operands, second)?;
        let mut planned = if takes_whole_limbs {
            Self::new(cx, Encoding { primes, digit_bits: 64 }, lens, second, None)?
        } else {
            Self::plan(cx, &MulRequest::whole(lens, second))?
        };
        planned.product.build_tables(cx)?;
        Ok(planned)
    }

    fn new(
        cx: Context,
        Encoding { primes, digit_bits }: Encoding,
        lens: [usize; 2],
        second: Second,
        middle: Option<&Range<usize>>,
    ) -> Result<Self> {
        let digit_counts = lens.map(|len| digit_count(len, digit_bits));
        let may_mend = middle.is_none();
        let mut request = Request::whole(digit_counts, second, may_mend);
        if middle.is_none() {
            request.result_bytes = (lens[0] + lens[1]).saturating_mul(size_of::<u64>());
        }
        if let Some(limbs) = middle {
            let group_limbs = digit_bits as usize;
            let first_group = limbs.start.saturating_sub(GUARD_LIMBS) / group_limbs;
            request.wanted = first_group * GROUP..limbs.end.div_ceil(group_limbs) * GROUP;
        }
        Ok(Self { product: PrimeProduct::plan(cx, primes, request)?, primes, digit_bits })
    }

    /// Transforms the second operand once and for all. The product is then ready to [`run`](Self::run).
    pub fn prepare(&mut self, cx: Context, second: &[u64]) -> Result<()> {
        self.product.prepare(cx, Sequence::integer(second, self.digit_bits))
    }

    pub fn strategy(&self, cx: Context) -> Strategy {
        Strategy::by_primes(cx, self.primes, &self.product.recipe)
    }

    /// Whether the plan can take a first operand of `first_len` limbs.
    pub fn accepts(&self, first_len: usize) -> bool {
        self.product.recipe.accepts(digit_count(first_len, self.digit_bits))
    }

    /// The limbs that [`run`](Self::run) must write of a middle product, for wanted limbs that end at
    /// `wanted_end`. The whole product has `product_len`.
    pub fn written_limbs(&self, wanted_end: usize, product_len: usize) -> Range<usize> {
        let first_limb = self.limbs_in(self.product.recipe.request.wanted.start);
        if self.is_mended() { 0..product_len } else { first_limb..wanted_end }
    }

    /// Fills `out` with the whole product, or with the [`written_limbs`](Self::written_limbs) of a middle one.
    pub fn run(&self, cx: Context, out: &mut [u64], first: &[u64], second: &[u64]) -> Result<()> {
        ensure(self.accepts(first.len()), "an operand was longer than its product's plan allows")?;
        self.product.run(cx, self.digits([first, second]), &self.sink(cx), out)?;

        let cycle = self.limbs_in(self.product.recipe.len());
        if self.is_mended() && out.len() > cycle {
            WrapModulus { wrap: Wrap::Cyclic, cycle }.mend_product(cx, out, [first, second])?;
        }
        Ok(())
    }

    fn digits<'a>(&self, integers: [&'a [u64]; 2]) -> [Sequence<'a>; 2] {
        integers.map(|limbs| Sequence::integer(limbs, self.digit_bits))
    }

    fn sink(&self, cx: Context) -> LimbSink {
        let radices = [self.product.radices[0], self.product.radices[1]];
        LimbSink { isa: cx.isa, bits: self.digit_bits, radices }
    }

    /// Whether this is a whole product by a cyclic transform that is a little too short for it.
    fn is_mended(&self) -> bool {
        self.product.recipe.split == Split::Wrapped && self.product.recipe.request.may_mend
    }

    /// The limbs that `digits` digits fill, for a multiple of [`GROUP`].
    fn limbs_in(&self, digits: usize) -> usize {
        digits / GROUP * self.digit_bits as usize
    }
}
