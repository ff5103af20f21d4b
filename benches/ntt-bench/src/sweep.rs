//! From the arguments to the cases, with every refusal.

use anyhow::{Context, Result, bail, ensure};
use ntt::internal::{MAX_LEN, is_smooth};
use ntt::modmath_core::primes::is_prime;
use ntt::{Algorithm, Engine, Method, Multiplier};

use crate::args::Args;
use crate::case::{Case, Direction, Layout, Order, Variant, Work};
use crate::lengths::Span;
use crate::memory;
use crate::primes::{GOLDILOCKS, Moduli, PrimeChoice};
use crate::record::unique;

/// `--at-least` tries this many of the shortest fast lengths...
const SHORTEST_CANDIDATES: usize = 3;
/// ...and any longer one whose odd part is at most this, up to the power of two.
const SMALL_ODD_PART: usize = 9;

/// All that a run will time.
pub struct Sweep {
    /// The cases of each race take turns, and fit in memory together.
    pub races: Vec<Vec<Case>>,
    /// What was left out, and why.
    pub notes: Vec<String>,
}

impl Sweep {
    pub fn new(args: &Args) -> Result<Self> {
        args.check()?;
        let (variants, room) = (variants(args)?, memory::room());
        let lengths = lengths(args);
        let (mut cases, mut refusals, mut notes) = (Vec::new(), Vec::new(), Vec::new());
        for &variant in &variants {
            let label = variant.label(&variants);
            let own =
                args.at_least.map_or_else(|| lengths.clone(), |least| candidates(variant, least));
            // Each candidate of `--at-least` gets the largest prime that it can have.
            let moduli = Moduli::new(variant, if args.at_least.is_some() { &[] } else { &own });
            let (works, fails): (Vec<_>, Vec<_>) = own
                .iter()
                .map(|&len| {
                    admit(Case { variant, label: label.clone(), len, modulus: 0 }, &moduli, room)
                })
                .partition(Result::is_ok);
            let fails = Vec::from_iter(fails.into_iter().filter_map(Result::err));
            if let [(case, reason), more @ ..] = &fails[..] {
                // The default primes of `--at-least` are only suggestions.
                let is_optional =
                    args.at_least.is_some() && args.prime.is_empty() && args.bits.is_empty();
                ensure!(!works.is_empty() || is_optional, "{case}: {reason}");
                notes.push(match more.len() {
                    0 => format!("Left out {case}: {reason}."),
                    more => format!("Left out {case} and {more} more: {reason}."),
                });
            }
            refusals.extend(fails);
            cases.extend(works.into_iter().flatten());
        }
        // A length that the user named must run in at least one variant.
        let is_fatal = |refused: &Case| {
            cases.is_empty()
                || !args.lengths.is_empty() && cases.iter().all(|case| case.len != refused.len)
        };
        if let Some((case, reason)) = refusals.iter().find(|(case, _)| is_fatal(case)) {
            bail!("{case}: {reason}");
        }
        cases.sort_by_key(|case| case.len);
        Ok(Self { races: races(cases, room, args.at_least.is_some()), notes })
    }
}

/// The case with its modulus, or with the reason why it cannot run.
fn admit(case: Case, moduli: &Moduli, room: u64) -> Result<Case, (Case, String)> {
    let at = |len: usize| moduli.find(len).map(|modulus| Case { len, modulus, ..case.clone() });
    let Some(complete) = at(case.len) else {
        let reason = moduli.refusal(case.len);
        return Err((case, reason));
    };
    let fits = |case: &Case| memory::needed(case) <= room && case.len <= MAX_LEN / 2;
    if fits(&complete) {
        return Ok(complete);
    }
    let shorter = match case.variant.work {
        Work::Transform => moduli.lengths(),
        // Sixteen lengths to the octave.
        _ => Span { first: 1, last: case.len }.lengths(16).collect(),
    };
    let nearest =
        shorter.into_iter().rfind(|&len| len < case.len && at(len).is_some_and(|case| fits(&case)));
    let [needed, room] = [memory::needed(&complete), room].map(|bytes| bytes >> 20);
    let advice = nearest
        .map_or("no length works".into(), |len| format!("the nearest length that works is {len}"));
    Err((case, format!("it needs about {needed} MiB of memory, and {room} MiB are free; {advice}")))
}

/// Every combination of the listed settings, each once.
fn variants(args: &Args) -> Result<Vec<Variant>> {
    let mut primes = Vec::from_iter(args.prime.iter().map(|&prime| PrimeChoice::Given(prime)));
    primes.extend(args.bits.iter().map(|&bits| PrimeChoice::Width(bits)));
    if primes.is_empty() && args.at_least.is_some() && args.multiplier.is_empty() {
        primes.extend([30, 31, 50, 62].map(PrimeChoice::Width));
        primes.push(PrimeChoice::Given(GOLDILOCKS));
    }
    let mut variants = vec![Variant {
        work: args.work,
        prime: PrimeChoice::Any,
        wrap: args.wraps()[0],
        order: Order::BitReversed,
        direction: Direction::Forward,
        batch: 1,
        layout: Layout::EndToEnd,
        multiplier: Multiplier::Auto,
        algorithm: Algorithm::Auto,
        method: Method::Auto,
        backend: Engine::new().backend(),
        threads: 1,
    }];
    vary(&mut variants, &primes, |variant, prime| variant.prime = prime);
    vary(&mut variants, &args.wraps(), |variant, wrap| variant.wrap = wrap);
    vary(&mut variants, &args.order, |variant, order| variant.order = order);
    vary(&mut variants, &args.direction, |variant, direction| variant.direction = direction);
    vary(&mut variants, &args.batch, |variant, batch| variant.batch = batch);
    vary(&mut variants, &args.layout, |variant, layout| variant.layout = layout);
    vary(&mut variants, &args.multiplier, |variant, multiplier| variant.multiplier = multiplier);
    vary(&mut variants, &args.algorithm, |variant, algorithm| variant.algorithm = algorithm);
    vary(&mut variants, &args.method, |variant, method| variant.method = method);
    vary(&mut variants, &args.backend, |variant, backend| variant.backend = backend);
    vary(&mut variants, &args.threads, |variant, threads| variant.threads = threads.into());
    for variant in variants.iter_mut().filter(|variant| variant.direction == Direction::Extend) {
        (variant.layout, variant.order) = (Layout::Columns, Order::BitReversed);
    }
    let variants = unique(variants.into_iter());
    // This fails if `NTT_BACKEND` is invalid, which the default back end above does not show.
    Engine::new().mul(&[1], &[1])?;
    variants.iter().try_for_each(check_variant)?;
    Ok(variants)
}

/// Replaces each variant by one for each of the distinct `values`, if there are any.
fn vary<T: Copy + PartialEq>(
    variants: &mut Vec<Variant>,
    values: &[T],
    set: impl Fn(&mut Variant, T),
) {
    if values.is_empty() {
        return;
    }
    for mut variant in std::mem::take(variants) {
        for (index, &value) in values.iter().enumerate() {
            if !values[..index].contains(&value) {
                set(&mut variant, value);
                variants.push(variant);
            }
        }
    }
}

/// Refuses what no length can cure: a missing back end, a composite, or a prime too wide for the multiplier.
fn check_variant(variant: &Variant) -> Result<()> {
    let engine = variant.engine()?;
    match (variant.work, variant.prime) {
        (Work::Transform, PrimeChoice::Given(prime)) => {
            ensure!(
                is_prime(prime),
                "{prime} is not a prime, and only a convolution takes any modulus"
            );
            engine.cyclic_plan(1, prime, None)?;
        }
        (Work::Transform, PrimeChoice::Width(bits)) => {
            let prime = Moduli::new(*variant, &[]).find(1).context("no prime has that width")?;
            engine.cyclic_plan(1, prime, None).with_context(|| format!("--bits {bits}"))?;
        }
        (_, PrimeChoice::Given(modulus)) => {
            ensure!(modulus >= 2, "the modulus must be at least 2, not {modulus}")
        }
        _ => {}
    }
    Ok(())
}

/// The lengths of the sweep, each once and in rising order.
fn lengths(args: &Args) -> Vec<usize> {
    let default = [Span {
        first: 1 << 4,
        last: if args.work == Work::Transform { 1 << 24 } else { 1 << 22 },
    }];
    let spans = if args.lengths.is_empty() { &default[..] } else { &args.lengths };
    let mut lengths = Vec::from_iter(spans.iter().flat_map(|span| span.lengths(args.steps)));
    lengths.sort_unstable();
    lengths.dedup();
    lengths
}

/// The lengths from `least` up that could be the fastest. If none works, it is `least` itself, to be refused.
fn candidates(variant: Variant, least: usize) -> Vec<usize> {
    let mut lengths = Moduli::new(variant, &[]).lengths();
    lengths.retain(|&len| len >= least);
    // Nothing past a power of two beats it.
    lengths.truncate(
        lengths.iter().position(|len| len.is_power_of_two()).map_or(usize::MAX, |index| index + 1),
    );
    let fast = lengths.iter().copied().filter(|&len| is_smooth(len)).enumerate();
    let promising = fast.filter(|&(rank, len)| {
        rank < SHORTEST_CANDIDATES || len >> len.trailing_zeros() <= SMALL_ODD_PART
    });
    let promising = Vec::from_iter(promising.map(|(_, len)| len));
    if promising.is_empty() { vec![lengths.first().copied().unwrap_or(least)] } else { promising }
}

/// Groups the cases of each length, or all of them, as far as they fit in `room` together.
fn races(cases: Vec<Case>, room: u64, mixes_lengths: bool) -> Vec<Vec<Case>> {
    let (mut races, mut taken): (Vec<Vec<Case>>, u64) = (Vec::new(), 0);
    for case in cases {
        let needed = memory::needed(&case);
        match races.last_mut() {
            Some(race) if taken + needed <= room && (mixes_lengths || race[0].len == case.len) => {
                race.push(case);
                taken += needed;
            }
            _ => {
                races.push(vec![case]);
                taken = needed;
            }
        }
    }
    races
}
