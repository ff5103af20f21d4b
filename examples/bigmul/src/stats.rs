//! What one product did and how long each stage took, for `--stats` and the progress line.

use std::time::{Duration, Instant};

use ntt::{Engine, Method, Strategy};

use crate::error::Result;
use crate::progress::Progress;

#[derive(Clone, Copy)]
pub enum Stage {
    Read,
    Convert,
    Multiply,
    Verify,
    Write,
}

const STAGE_NAMES: [&str; 5] = ["reading", "converting", "multiplying", "verifying", "writing"];

/// The lengths of the two sides of a multiplication.
#[derive(Clone, Copy)]
pub enum Shape {
    Digits(usize, usize),
    Limbs(usize, usize),
}

impl Shape {
    /// Roughly the decimal digits of the product.
    fn size(self) -> u64 {
        match self {
            Self::Digits(a, b) => a as u64 + b as u64,
            Self::Limbs(a, b) => (a as u64 + b as u64) * 19,
        }
    }
}

pub struct Stats<'a> {
    progress: &'a Progress,
    stage: Stage,
    since: Instant,
    times: [Duration; STAGE_NAMES.len()],
    largest: Option<Shape>,
    /// That of the last product on disk.
    on_disk: Option<Strategy>,
}

impl<'a> Stats<'a> {
    /// Starts the clock for [`Stage::Read`].
    pub fn start(progress: &'a Progress) -> Self {
        Self {
            progress,
            stage: Stage::Read,
            since: Instant::now(),
            times: Default::default(),
            largest: None,
            on_disk: None,
        }
    }

    /// Ends the current stage and begins one whose steps add up to `work`, or 0 if it has none.
    pub fn enter(&mut self, stage: Stage, work: usize) {
        self.lap();
        self.stage = stage;
        match stage {
            // The product may go to the same terminal.
            Stage::Write => self.progress.hide(),
            _ => self.progress.show(STAGE_NAMES[stage as usize], work),
        }
    }

    /// Announces the next call into the library, and its share of the stage's work.
    pub fn step(&self, work: usize) {
        self.progress.step(work);
    }

    pub fn record(&mut self, shape: Shape) {
        if self.largest.is_none_or(|old| old.size() <= shape.size()) {
            self.largest = Some(shape);
        }
    }

    pub fn record_on_disk(&mut self, strategy: Strategy) {
        self.on_disk = Some(strategy);
    }

    /// Clears the line for a message. The next stage shows it again.
    pub fn hide_progress(&self) {
        self.progress.hide();
    }

    /// `results` are the rows that come before the times.
    pub fn report(mut self, engine: &Engine, results: &[(&'static str, String)]) -> Result<String> {
        self.lap();
        let mut rows = vec![
            ("back end", engine.backend().to_string()),
            ("multiplier", engine.multiplier().to_string()),
            ("threads", rayon::current_num_threads().to_string()),
        ];
        if let Some(shape) = self.largest {
            let (strategy, operands) = plan(engine, shape)?;
            rows.push(("operands", operands));
            rows.extend(describe(&strategy));
        }
        rows.extend(self.on_disk.iter().flat_map(describe));
        rows.extend_from_slice(results);
        let total = ("total", self.times.iter().sum());
        for (name, time) in STAGE_NAMES.into_iter().zip(self.times).chain([total]) {
            if !time.is_zero() {
                rows.push((name, format!("{:.3} ms", time.as_secs_f64() * 1e3)));
            }
        }
        let line = |(name, value)| format!("{:<13}{value}", format!("{name}:"));
        Ok(Vec::from_iter(rows.into_iter().map(line)).join("\n"))
    }

    fn lap(&mut self) {
        let now = Instant::now();
        self.times[self.stage as usize] += now - self.since;
        self.since = now;
    }
}

/// The strategy for a shape, and the shape in words.
fn plan(engine: &Engine, shape: Shape) -> Result<(Strategy, String)> {
    Ok(match shape {
        Shape::Digits(a, b) => {
            (engine.mul_decimal_strategy(a, b)?, format!("{a} x {b} decimal digits"))
        }
        Shape::Limbs(a, b) => (engine.mul_strategy(a, b)?, format!("{a} x {b} limbs")),
    })
}

fn describe(strategy: &Strategy) -> [(&'static str, String); 5] {
    let [primes, algorithm, length] = match (strategy.method(), strategy.algorithm()) {
        (Method::FloatingPoint, _) => {
            ["none", "floating-point transform", "none"].map(String::from)
        }
        (_, None) => ["none", "direct, with no transform", "none"].map(String::from),
        (_, Some(algorithm)) => [
            Vec::from_iter(strategy.primes().iter().map(u64::to_string)).join(", "),
            algorithm.to_string(),
            strategy.transform_len().to_string(),
        ],
    };
    [
        ("method", strategy.method().to_string()),
        ("primes", primes),
        ("algorithm", algorithm),
        ("length", length),
        ("scratch", format!("{} bytes", strategy.method_scratch_bytes())),
    ]
}
