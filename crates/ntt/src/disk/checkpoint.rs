//! What a checkpoint says, and its bytes. `docs/checkpoints.md` is the specification.

use super::carries::PATCH_WORDS;
use super::plan::{DiskPlan, Scheme};
use crate::stages::{Digit, Fingerprint, MatrixRecipe, PRIMES};

const MAGIC: u64 = u64::from_le_bytes(*b"ntt-disk");
pub(super) const VERSION: u64 = 1;

/// All the work, in the units of [`DiskPlan::work_before`].
pub(super) const ALL_WORK: usize = 1 << 24;

/// The phases of a product, in order. A product by blocks has only `Back` and `Done`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Phase {
    /// The sweep over both operands' bands, modulo the prime of this number.
    Forward(usize),
    /// The sweep over the rows, modulo the prime of this number.
    Rows(usize),
    /// The sweep that writes the product.
    Back,
    /// The carries out of the rows are added in.
    Join,
    /// The product is whole, but not yet checked.
    Done,
}

impl Phase {
    fn all() -> impl Iterator<Item = Self> {
        let per_prime = (0..PRIMES).flat_map(|prime| [Self::Forward(prime), Self::Rows(prime)]);
        per_prime.chain([Self::Back, Self::Join, Self::Done])
    }

    fn number(self) -> usize {
        Self::all().take_while(|&phase| phase != self).count()
    }

    /// Whether the operands' residues are no longer needed.
    pub fn is_past_rows(self) -> bool {
        !matches!(self, Self::Forward(_) | Self::Rows(_))
    }
}

/// How far a product has come.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Position {
    pub phase: Phase,
    /// How many of the phase's steps are done.
    pub step: usize,
    /// What the next step needs to know: the carries in `Back`, and the patches in `Join`.
    pub notes: Vec<u64>,
}

impl Position {
    pub fn start_of(phase: Phase) -> Self {
        Self { phase, step: 0, notes: Vec::new() }
    }
}

impl DiskPlan {
    pub fn first_phase(&self) -> Phase {
        if let Scheme::Sweeps { .. } = self.scheme { Phase::Forward(0) } else { Phase::Back }
    }

    pub fn steps(&self, phase: Phase) -> usize {
        match phase {
            Phase::Forward(_) => self.recipe.operands() * self.parts(),
            Phase::Rows(_) => self.recipe.rows,
            Phase::Back => self.parts(),
            Phase::Join | Phase::Done => 1,
        }
    }

    /// The share of [`ALL_WORK`] that comes before a step, roughly by the bytes that are moved.
    pub fn work_before(&self, phase: Phase, step: usize) -> usize {
        let operands = self.recipe.operands() as u64;
        let weight = |phase: Phase| match (self.scheme, phase) {
            (_, Phase::Done) => 2,
            (Scheme::Blocks { .. }, Phase::Back) => 20,
            (Scheme::Blocks { .. }, _) | (_, Phase::Join) => 0,
            (_, Phase::Forward(_)) => 4 * operands,
            (_, Phase::Rows(_)) => 4 * operands + 3,
            (_, Phase::Back) => 12,
        };
        let (unit, steps) = (ALL_WORK as u64, self.steps(phase).max(1) as u64);
        let earlier: u64 = Phase::all().take(phase.number()).map(weight).sum();
        let done = unit * earlier + unit * step as u64 / steps * weight(phase);
        (done / Phase::all().map(weight).sum::<u64>()) as usize
    }

    /// Whether a run of this plan could have saved `position`.
    fn reaches(&self, Position { phase, step, notes }: &Position) -> bool {
        let expected = match (self.scheme, phase) {
            (Scheme::Sweeps { .. }, Phase::Back) if *step > 0 => 2 * self.recipe.rows,
            (Scheme::Sweeps { .. }, Phase::Join) => PATCH_WORDS * (self.recipe.rows - 1),
            (Scheme::Blocks { .. }, Phase::Back) => usize::from(*step > 0),
            (Scheme::Sweeps { .. }, _) | (_, Phase::Done) => 0,
            (Scheme::Blocks { .. }, _) => return false,
        };
        let steps = self.steps(*phase);
        notes.len() == expected && *step < steps && step.is_multiple_of(self.interval(steps))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Checkpoint {
    /// The checkpoint's number, which is one more than that of the checkpoint before.
    pub sequence: u64,
    pub plan: DiskPlan,
    pub operands: [Fingerprint; 2],
    pub position: Position,
}

/// Why some bytes are no checkpoint.
pub(super) enum Unreadable {
    /// Torn by a crash, or altered.
    Damaged,
    /// Whole, but of this other version.
    Version(u64),
}

impl Checkpoint {
    pub fn encode(&self) -> Vec<u8> {
        let Position { phase, step, notes } = &self.position;
        let mut words = vec![MAGIC, VERSION, 0, self.sequence];
        words.extend(job_words(&self.plan, self.operands));
        words.extend([phase.number() as u64, *step as u64]);
        words.extend(notes);
        words[2] = words.len() as u64;
        let mut bytes = Vec::from_iter(words.into_iter().flat_map(u64::to_le_bytes));
        bytes.extend(u64::from(crc32fast::hash(&bytes)).to_le_bytes());
        bytes
    }

    /// Reads a checkpoint. Any bytes after its checksum are left from a longer one, and are ignored.
    pub fn decode(bytes: &[u8]) -> Result<Self, Unreadable> {
        let words = Vec::from_iter(bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes));
        let &[MAGIC, version, len, ..] = &words[..] else { return Err(Unreadable::Damaged) };
        let len = usize::try_from(len).ok().filter(|len| (3..words.len()).contains(len));
        let len = len.filter(|&len| words[len] == u64::from(crc32fast::hash(&bytes[..8 * len])));
        match len {
            Some(len) if version == VERSION => {
                Self::parse(&words[3..len]).ok_or(Unreadable::Damaged)
            }
            Some(_) => Err(Unreadable::Version(version)),
            None => Err(Unreadable::Damaged),
        }
    }

    fn parse(mut words: &[u64]) -> Option<Self> {
        let [sequence] = take(&mut words)?;
        let (primes, roots) = (take(&mut words)?, take(&mut words)?);
        let [radix, width, first, second, is_square, row_len, rows, band, block] =
            take::<9>(&mut words)?.map(|word| usize::try_from(word).unwrap_or(usize::MAX));
        let operands = [Fingerprint(take(&mut words)?), Fingerprint(take(&mut words)?)];
        let [phase, step] = take(&mut words)?.map(|word| usize::try_from(word).ok());

        let digit = match radix {
            2 => Digit::Bits(width.try_into().ok()?),
            10 => Digit::Decimal(width.try_into().ok()?),
            _ => return None,
        };
        let recipe =
            MatrixRecipe::checked(primes, roots, digit, [first, second], is_square == 1, row_len)?;
        let scheme = match (band, block) {
            (width, 0) => Scheme::Sweeps { width },
            (0, words) => Scheme::Blocks { words },
            _ => return None,
        };
        let plan = DiskPlan { recipe, scheme };
        let position =
            Position { phase: Phase::all().nth(phase?)?, step: step?, notes: words.into() };
        let is_sound = recipe.rows == rows && plan.is_sound() && plan.reaches(&position);
        (is_sound && sequence < u64::MAX / 2).then_some(Self { sequence, plan, operands, position })
    }
}

/// The words that all checkpoints of one product have in common.
pub(super) fn job_words(plan: &DiskPlan, operands: [Fingerprint; 2]) -> Vec<u64> {
    let MatrixRecipe { primes, roots, digit, words, is_square, row_len, rows } = plan.recipe;
    let (radix, width) = match digit {
        Digit::Bits(bits) => (2, bits as usize),
        Digit::Decimal(digits) => (10, digits as usize),
    };
    let (band, block) = match plan.scheme {
        Scheme::Sweeps { width } => (width, 0),
        Scheme::Blocks { words } => (0, words),
    };
    let shape = [radix, width, words[0], words[1], is_square.into(), row_len, rows, band, block];
    [&primes[..], roots, &shape.map(|word| word as u64), &operands[0].0, &operands[1].0].concat()
}

fn take<const N: usize>(words: &mut &[u64]) -> Option<[u64; N]> {
    words.split_off(..N)?.try_into().ok()
}
