//! Products on disk against num-bigint. They are inside the crate to reach tiny plans and faults.

mod crashes;
mod damage;
#[cfg(unix)]
mod file_systems;
mod products;
mod stored_form;

use super::plan::{DiskPlan, Scheme};
use super::{Format, Job, Operand, Start, scratch};
use crate::stages::MatrixRecipe;
use crate::storage::file::{Action, faults};
use crate::{Backend, Engine, Error, Result};
use num_bigint::BigUint;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::{fs, io};
use tempfile::TempDir;

/// What is in the output before a product replaces it.
const OLD: &[u8] = b"the old output";

/// Operands, an output and a scratch folder, with a plan that may be far smaller than any real one.
struct Case {
    root: TempDir,
    format: Format,
    operands: [Vec<u8>; 2],
    expected: Vec<u8>,
    /// The height and the scheme, unless the planner is to choose.
    shape: Option<(usize, Scheme)>,
}

impl Case {
    fn new(format: Format, [a, b]: [&BigUint; 2], shape: Option<(usize, Scheme)>) -> Self {
        // Syncs cost nothing there, and these tests make thousands.
        let root = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
        let (operands, expected) = ([a, b].map(|x| encode(format, x)), encode(format, &(a * b)));
        let case = Self { root, format, operands, expected, shape };
        fs::create_dir(case.path("scratch")).unwrap();
        fs::write(case.path("a"), &case.operands[0]).unwrap();
        fs::write(case.path("b"), &case.operands[1]).unwrap();
        fs::write(case.path("out"), OLD).unwrap();
        case
    }

    fn path(&self, name: &str) -> PathBuf {
        self.root.path().canonicalize().unwrap().join(name)
    }

    fn in_scratch(&self, name: &str) -> PathBuf {
        self.path("scratch").join(name)
    }

    fn open(&self, engine: &Engine) -> Result<Job> {
        let operands = [Operand::open(self.path("a"))?, Operand::open(self.path("b"))?];
        let Some((height, scheme)) = self.shape else {
            return Job::open(engine, self.format, operands, &self.path("scratch"));
        };
        let size = self.format.size(operands.each_ref().map(Operand::len));
        Job::open_with(engine, self.format, operands, &self.path("scratch"), &|is_square| {
            Ok(DiskPlan { recipe: MatrixRecipe::new(size, is_square, height)?, scheme })
        })
    }

    fn run(&self, engine: &Engine) -> Result<Start> {
        let job = self.open(engine)?;
        let start = job.start();
        job.run()?.save(&self.path("out")).map(|()| start)
    }

    /// Runs until this fraction of the work is computed.
    fn run_until(&self, engine: &Engine, fraction: f64) {
        let mut job = self.open(engine).unwrap();
        job.engine = engine.clone().with_observer(move |done| {
            if done < fraction { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        assert_eq!(job.run().unwrap_err(), Error::Cancelled);
    }

    /// Runs to the end, and checks the product and that nothing else has changed.
    #[track_caller]
    fn finish(&self, engine: &Engine) -> Start {
        let start = self.run(engine).unwrap();
        assert!(self.read("out") == self.expected, "{:?} {:?}", self.format, self.shape);
        assert!([self.read("a"), self.read("b")] == self.operands);
        assert_eq!((count(&self.path("scratch")), count(self.root.path())), (0, 4));
        fs::write(self.path("out"), OLD).unwrap();
        start
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }
}

fn count(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count()
}

fn encode(format: Format, value: &BigUint) -> Vec<u8> {
    let mut bytes = value.to_bytes_le();
    match format {
        Format::Decimal => return value.to_str_radix(10).into(),
        Format::Hex => return value.to_str_radix(16).into(),
        Format::Limbs => bytes.resize(value.bits().div_ceil(64) as usize * 8, 0),
        Format::Bytes => bytes.truncate(value.bits().div_ceil(8) as usize),
    }
    bytes
}

/// The same in every version, unlike a library's generator: a stored checkpoint counts on it.
fn scrambled(bytes: usize, seed: u64) -> BigUint {
    let next = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    let states = std::iter::successors(Some(seed), next).skip(2).take(bytes);
    BigUint::from_bytes_le(&Vec::from_iter(states.map(|state| (state >> 56) as u8)))
}

/// Every digit of `format` at its largest, for about that many bytes of value.
fn all_ones(format: Format, bytes: usize) -> BigUint {
    let (base, digits) =
        if format == Format::Decimal { (10u32, bytes * 12 / 5) } else { (256, bytes) };
    BigUint::from(base).pow(digits as u32) - 1u8
}

fn sweeps(height: usize, width: usize) -> Option<(usize, Scheme)> {
    Some((height, Scheme::Sweeps { width }))
}

fn blocks(words: usize) -> Option<(usize, Scheme)> {
    Some((64, Scheme::Blocks { words }))
}

fn engines() -> Vec<Engine> {
    Backend::available().map(|backend| Engine::new().with_backend(backend).unwrap()).collect()
}

#[cfg(feature = "parallel")]
fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

#[cfg(not(feature = "parallel"))]
fn on_threads<R>(_threads: usize, work: impl FnOnce() -> R) -> R {
    work()
}
