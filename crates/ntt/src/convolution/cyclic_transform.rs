//! Cyclic convolutions of one length, for algorithms that use each operand more than once. An operand is transformed
//! when it is made, and a sum of products is transformed back once.

use super::modular::{convolve_into, convolve_window};
use super::ring::Ring;
use super::route::Route;
use crate::crt::primes::TermBound;
use crate::product::primes::{Request, Sequence};
use crate::product::{Second, Wrap};
use crate::runtime::{Context, memory};
use crate::tuning::cyclic_transform_min_len;
use crate::{Method, Result, Word};
use std::ops::Range;

/// Products modulo `x^len - 1`, for a power of two.
pub(crate) struct CyclicTransform {
    ring: Ring,
    len: usize,
    /// `None` if the length is too short for a transform, or too long for the memory limit or the primes' roots. Each
    /// product is then a convolution of its own.
    route: Option<Route>,
}

/// Up to `len` residues, ready to be multiplied.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'a, W> {
    pub terms: &'a [W],
    /// What [`CyclicTransform::operand`] has made of them.
    pub spectrum: &'a [u8],
}

impl CyclicTransform {
    /// No term of a sum will add up more than `products` products of residues, and the caller will hold no more than
    /// `operands` operands at a time.
    pub fn new(
        cx: Context,
        ring: Ring,
        len: usize,
        products: usize,
        operands: usize,
    ) -> Result<Self> {
        let is_wanted = match cx.settings.pinned_method() {
            Method::Auto => len >= cyclic_transform_min_len(cx.isa.backend(), ring.max()),
            pinned => pinned == Method::Primes,
        };
        let mut route = None;
        if is_wanted {
            let request = Request::wrapped(len, Second::Prepared, Wrap::Cyclic);
            route = Some(Route::plan(cx, ring, request, TermBound::uniform(ring.max(), products))?);
        }
        route = route.filter(|Route { product, .. }| {
            let spectra = product.spectrum_bytes().saturating_mul(operands);
            let scratch = product.recipe.scratch_bytes(product.recipe.threads(cx));
            product.recipe.is_own_length()
                && spectra.saturating_add(scratch) <= cx.settings.memory_limit
        });
        if let Some(route) = &mut route {
            route.product.build_tables(cx)?;
        }
        Ok(Self { ring, len, route })
    }

    /// The bytes of an operand's spectrum. They are whole cache lines, and may be none.
    pub fn spectrum_bytes(&self) -> usize {
        self.route.as_ref().map_or(0, |route| route.product.spectrum_bytes())
    }

    /// Lends `work` room for `count` spectra.
    pub fn with_room<R>(
        &self,
        cx: Context,
        count: usize,
        work: impl FnOnce(&mut [u8]) -> Result<R>,
    ) -> Result<R> {
        cx.with_scratch(self.spectrum_bytes().saturating_mul(count), work)
    }

    /// Transforms `terms` into the start of `room`, and takes that part off it. `room` starts on a cache line.
    pub fn operand<'a, W: Word>(
        &self,
        cx: Context,
        terms: &'a [W],
        room: &mut &'a mut [u8],
    ) -> Result<Operand<'a, W>> {
        let spectrum = room.split_off_mut(..self.spectrum_bytes()).unwrap_or_default();
        if let Some(route) = &self.route {
            route.product.transform(cx, Sequence::words(terms), spectrum)?;
        }
        Ok(Operand { terms, spectrum })
    }

    /// The `window` of the sum of the products of the `pairs`. It lies within `0..len`.
    pub fn sum_of_products<W: Word>(
        &self,
        cx: Context,
        pairs: &[[Operand<W>; 2]],
        window: Range<usize>,
    ) -> Result<Vec<W>> {
        let Some(route) = self.route.as_ref().filter(|_| !pairs.is_empty()) else {
            return self.one_by_one(cx, pairs, window);
        };
        let start = route.product.recipe.aligned(window.start);
        let spectra =
            memory::collect(pairs.iter().map(|pair| pair.map(|operand| operand.spectrum)))?;
        let mut terms = memory::zeroed::<W>(window.end - start)?;
        route.with_sink::<W>(cx, self.ring, |sink| {
            route.product.sum_of_products(
                cx,
                &spectra,
                start,
                sink,
                bytemuck::cast_slice_mut(&mut terms),
            )
        })?;
        terms.drain(..window.start - start);
        Ok(terms)
    }

    /// The first `len` terms of the product by `other` of `terms`, which are used only here and are no more than that.
    pub fn product<W: Word>(
        &self,
        cx: Context,
        terms: &[W],
        other: Operand<W>,
        len: usize,
    ) -> Result<Vec<W>> {
        let Some(route) =
            self.route.as_ref().filter(|_| !terms.is_empty() && !other.terms.is_empty())
        else {
            return self.one_by_one(cx, &[[Operand { terms, spectrum: &[] }, other]], 0..len);
        };
        let (mut product, operands) =
            (memory::zeroed::<W>(len)?, [terms, other.terms].map(Sequence::words));
        route.with_sink::<W>(cx, self.ring, |sink| {
            route.product.run_with(
                cx,
                operands,
                Some(other.spectrum),
                sink,
                bytemuck::cast_slice_mut(&mut product),
            )
        })?;
        Ok(product)
    }

    fn one_by_one<W: Word>(
        &self,
        cx: Context,
        pairs: &[[Operand<W>; 2]],
        window: Range<usize>,
    ) -> Result<Vec<W>> {
        let mut sum = memory::zeroed(window.len())?;
        for (index, pair) in pairs.iter().enumerate() {
            let ([a, b], each) = (pair.map(|operand| operand.terms), cx.part(1, pairs.len()));
            if index == 0 {
                convolve_into(each, self.ring, (&mut sum, window.start), a, b)?;
            } else {
                self.ring.add_all(
                    cx.isa,
                    &mut sum,
                    &convolve_window(each, self.ring, a, b, window.clone())?,
                );
            }
            let wrapped = self.len + window.start
                ..(self.len + window.end).min((a.len() + b.len()).saturating_sub(1));
            if !wrapped.is_empty() {
                self.ring.add_all(
                    cx.isa,
                    &mut sum,
                    &convolve_window(cx.part(0, 1), self.ring, a, b, wrapped)?,
                );
            }
        }
        Ok(sum)
    }
}
