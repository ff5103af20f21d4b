//! The figures of one case, as the CSV and JSON files have them.

use bench_harness::Timing;
use bench_harness::cpu::Cpu;
use ntt::internal::TracedWork;
use serde::{Deserialize, Serialize};

use crate::case::{Case, Direction, Layout, Work};

/// docs/benchmark.md describes each field. Those that do not apply to the work are empty.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    pub length: usize,
    pub variant: String,
    pub ns: f64,
    pub spread: Option<f64>,
    pub ns_per_term: f64,
    pub ns_per_butterfly: Option<f64>,
    pub plan_ns: Option<f64>,
    pub ran_algorithm: String,
    pub ran_form: String,
    pub rounds: usize,
    pub yardstick_ns: Option<f64>,
    pub work: String,
    /// As text, since readers of JSON round numbers above 2^53.
    pub prime: String,
    pub wrap: String,
    pub order: String,
    pub direction: String,
    pub batch: usize,
    /// `columns`, or empty for transforms that lie end to end.
    pub layout: String,
    pub multiplier: String,
    pub algorithm: String,
    pub method: String,
    pub backend: String,
    pub threads: usize,
    pub data_bytes: usize,
    pub cpu: String,
}

impl Record {
    /// The settings of a case, with no figures yet.
    pub fn unmeasured(case: &Case) -> Self {
        let variant = case.variant;
        let only_if = |applies: bool, text: String| if applies { text } else { String::new() };
        let (is_transform, is_modular) =
            (variant.work == Work::Transform, variant.work != Work::Product);
        Self {
            length: case.len,
            variant: case.label.clone(),
            work: variant.work.to_string(),
            prime: only_if(is_modular, case.modulus.to_string()),
            wrap: only_if(is_modular, variant.wrap.to_string()),
            order: only_if(is_transform, variant.order.to_string()),
            direction: only_if(is_transform, variant.direction.to_string()),
            batch: variant.batch,
            layout: only_if(variant.layout == Layout::Columns, variant.layout.to_string()),
            multiplier: variant.multiplier.to_string(),
            algorithm: variant.algorithm.to_string(),
            method: only_if(!is_transform, variant.method.to_string()),
            backend: variant.backend.to_string(),
            threads: variant.threads,
            data_bytes: case.len * case.data_bytes_per_term(),
            ..Self::default()
        }
    }

    pub fn new(
        case: &Case,
        cpu: &Cpu,
        [timing, yardstick]: [&Timing; 2],
        plan_seconds: Option<f64>,
        work: &[TracedWork],
    ) -> Self {
        let ns = timing.best() * 1e9;
        let ns_per_term = ns / (case.len * case.variant.batch) as f64;
        // A radix-2 transform of n terms has (n / 2) log2 n butterflies. That is the yardstick for any length.
        let has_butterflies = case.variant.work == Work::Transform
            && case.variant.direction != Direction::Extend
            && case.len > 1;
        let butterflies_per_term = has_butterflies.then(|| (case.len as f64).log2() / 2.0);
        Self {
            ns: rounded(ns),
            spread: timing.spread().map(rounded),
            ns_per_term: rounded(ns_per_term),
            ns_per_butterfly: butterflies_per_term.map(|count| rounded(ns_per_term / count)),
            plan_ns: plan_seconds.map(|seconds| rounded(seconds * 1e9)),
            ran_algorithm: distinct(work.iter().map(algorithm_name), "base case"),
            ran_form: distinct(work.iter().filter_map(form_name), ""),
            rounds: timing.rounds(),
            yardstick_ns: Some(rounded(yardstick.best() * 1e9)),
            cpu: cpu.name.clone(),
            ..Self::unmeasured(case)
        }
    }

    /// The result that is computed, whatever computes it.
    pub fn problem(&self) -> ([&str; 6], [usize; 2]) {
        (
            [&self.work, &self.prime, &self.wrap, &self.order, &self.direction, &self.layout],
            [self.length, self.batch],
        )
    }

    /// The engine's settings.
    pub fn settings(&self) -> ([&str; 4], usize) {
        ([&self.multiplier, &self.algorithm, &self.method, &self.backend], self.threads)
    }
}

/// To five significant figures, which is more than any timing has.
fn rounded(number: f64) -> f64 {
    format!("{number:.4e}").parse().unwrap_or(number)
}

fn algorithm_name(work: &TracedWork) -> String {
    match work {
        TracedWork::PowerOfTwo { algorithm, .. } => algorithm.to_string(),
        TracedWork::OddRadix(radix) => format!("radix{radix}"),
        TracedWork::Bluestein => "Bluestein".into(),
        TracedWork::FloatingPoint => "floating-point".into(),
    }
}

fn form_name(work: &TracedWork) -> Option<String> {
    match *work {
        TracedWork::PowerOfTwo { form, primes: 1, .. } => Some(form.into()),
        TracedWork::PowerOfTwo { form, primes, .. } => Some(format!("{form} on {primes} primes")),
        _ => None,
    }
}

/// The `names` joined by `+`, each once, or `fallback` if there are none.
fn distinct(names: impl Iterator<Item = String>, fallback: &str) -> String {
    let names = unique(names);
    if names.is_empty() { fallback.into() } else { names.join(" + ") }
}

/// Each of the `items` once, in the order of first appearance.
pub fn unique<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}
