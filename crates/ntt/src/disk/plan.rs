//! How a product is cut to fit in memory, and how much memory and disk that takes.

use crate::stages::{Digit, PRIMES, Recipe, Size, Stages, packed_bytes};
use crate::storage::file::PAGE;
use crate::{Engine, Error, Result, Strategy};

/// Checkpoints in each of the seven sweeps, which puts them about 2% of the work apart.
const CHECKPOINTS_PER_SWEEP: usize = 8;
/// Checkpoints in a product by blocks, and so the least number of blocks if they are large.
const BLOCK_CHECKPOINTS: usize = 64;
/// Fewer rows or bands would make a step a noticeable part of the work.
const MIN_HEIGHT: usize = 64;
const MIN_BANDS: usize = 32;
/// Enough for any product whose tiles are worth a disk's while.
const MAX_HEIGHT: usize = 1 << 20;
/// A tile of the first width fills a page. One of the second takes a hard disk several seeks' time.
const MIN_WIDTH: usize = 512;
const MAX_WIDTH: usize = 1 << 20;
/// Smaller blocks would cost more in calls than in arithmetic.
const MIN_BLOCK_WORDS: usize = 1 << 15;
/// For stacks, text in the parsing, and other small things.
const SUNDRY_BYTES: usize = 1 << 20;

pub(super) const PAGE_WORDS: usize = PAGE / 8;
pub(super) const CHECKSUM_BYTES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    /// Six-step on disk, in bands of that many columns, a power of two.
    Sweeps { width: usize },
    /// The shorter operand stays in RAM, and the other passes it in blocks of that many words: whole
    /// pages, and no fewer words than the shorter operand has.
    Blocks { words: usize },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Plan {
    pub recipe: Recipe,
    pub method: Method,
}

impl Plan {
    /// The fastest that takes nine tenths of `limit`. So it can go on under a limit that is a little
    /// tighter, as what a container has left varies from run to run.
    pub fn new(size: Size, is_square: bool, limit: usize) -> Result<Self> {
        let plans = Self::candidates(size, is_square)?;
        let needs = |plan: &Self| (plan.memory() / 9).saturating_mul(10);
        plans.iter().find(|plan| needs(plan) <= limit).copied().ok_or_else(|| Error::MemoryLimit {
            needed: plans.iter().map(needs).min().unwrap_or(0),
            limit,
        })
    }

    /// The best first: long blocks, short ones, then wide bands, narrow ones; short rows first.
    fn candidates(size: Size, is_square: bool) -> Result<Vec<Self>> {
        let recipe = Recipe::new(size, is_square, MIN_HEIGHT)?;
        let (short, total) =
            (recipe.words[0].min(recipe.words[1]), recipe.words.iter().sum::<usize>());
        let ideal = (total / BLOCK_CHECKPOINTS).max(4 * short).max(MIN_BLOCK_WORDS).min(total);
        let shorter =
            |&words: &usize| (words > short.max(PAGE_WORDS)).then(|| short.max(words / 4 * 3));
        let blocks = std::iter::successors(Some(ideal.max(1)), shorter).map(|words| Self {
            recipe,
            method: Method::Blocks { words: words.next_multiple_of(PAGE_WORDS) },
        });
        let mut plans = Vec::from_iter(blocks);
        for width in (MIN_WIDTH.ilog2()..=MAX_WIDTH.ilog2()).rev().map(|log| 1 << log) {
            for height in (MIN_HEIGHT.ilog2()..=MAX_HEIGHT.ilog2()).rev().map(|log| 1 << log) {
                let recipe = Recipe::new(size, is_square, height)?;
                if recipe.row_len >= width * if width == MIN_WIDTH { 1 } else { MIN_BANDS } {
                    plans.push(Self { recipe, method: Method::Sweeps { width } });
                }
            }
        }
        Ok(plans)
    }

    /// Whether a plan that was read from a file can be run.
    pub fn is_sound(&self) -> bool {
        match self.method {
            Method::Sweeps { width } => {
                width.is_power_of_two() && (64..=self.recipe.row_len).contains(&width)
            }
            Method::Blocks { words } => {
                let most = self.recipe.words.iter().sum::<usize>() + PAGE_WORDS;
                words.is_multiple_of(PAGE_WORDS)
                    && (self.short_words().max(1)..=most).contains(&words)
            }
        }
    }

    pub fn short_words(&self) -> usize {
        self.recipe.words[0].min(self.recipe.words[1])
    }

    /// The bands or the blocks.
    pub fn parts(&self) -> usize {
        match self.method {
            Method::Sweeps { width } => self.recipe.row_len / width,
            Method::Blocks { words } => self.recipe.words.iter().sum::<usize>().div_ceil(words),
        }
    }

    /// The steps from one checkpoint to the next, in a sweep of that many.
    pub fn interval(&self, steps: usize) -> usize {
        match self.method {
            Method::Sweeps { .. } => steps.div_ceil(CHECKPOINTS_PER_SWEEP),
            Method::Blocks { .. } => steps.div_ceil(BLOCK_CHECKPOINTS),
        }
    }

    /// The words of a band's piece of one row, or of a block.
    pub fn piece_words(&self) -> usize {
        match self.method {
            Method::Sweeps { width } => self.recipe.digit.words(width),
            Method::Blocks { words } => words,
        }
    }

    /// The words of a tile with its checksum, in whole pages.
    pub fn tile_words(&self) -> usize {
        match self.method {
            Method::Sweeps { width } => {
                (packed_bytes(width) + CHECKSUM_BYTES).next_multiple_of(PAGE) / 8
            }
            Method::Blocks { .. } => 0,
        }
    }

    /// What a step reads and what it writes: forward, in a row, and back.
    pub fn buffer_words(&self) -> [[usize; 2]; 3] {
        let (recipe, piece, tile) = (&self.recipe, self.piece_words(), self.tile_words());
        if let Method::Blocks { words } = self.method {
            return [[words; 2]; 3];
        }
        let filled = recipe.operand_rows(0).max(recipe.operand_rows(1));
        let shapes = [
            [(filled, piece), (recipe.rows, tile)],
            [(recipe.operands() * self.parts(), tile), (self.parts(), tile)],
            [(PRIMES * recipe.rows, tile), (recipe.rows, piece)],
        ];
        shapes.map(|step| step.map(|(count, words)| count.saturating_mul(words)))
    }

    /// Two of each buffer: one for the arithmetic, and one for the disk.
    pub fn arena_words(&self) -> usize {
        let pages = |words: usize| words.div_ceil(PAGE_WORDS);
        let most = self.buffer_words().map(|[input, output]| pages(input) + pages(output));
        most.into_iter().fold(1, usize::max).saturating_mul(2 * PAGE_WORDS)
    }

    /// The engine's scratch for the product of one block.
    fn block_scratch(&self) -> usize {
        (self.piece_words() + self.short_words()).saturating_mul(5 * 8).saturating_add(64 << 10)
    }

    /// `engine` as it multiplies one block.
    pub fn block_engine(&self, engine: &Engine) -> Engine {
        engine.for_stages().with_memory_limit(self.block_scratch())
    }

    pub fn strategy(&self, engine: &Engine) -> Result<Strategy> {
        let (recipe, short) = (&self.recipe, self.short_words());
        match (self.method, recipe.digit) {
            (Method::Sweeps { .. }, _) => {
                let len = recipe.rows.next_power_of_two() * recipe.row_len;
                Ok(Strategy::six_step(recipe.primes, len, self.memory()))
            }
            (Method::Blocks { words }, Digit::Bits(_)) => {
                self.block_engine(engine).mul_strategy(words, short)
            }
            (Method::Blocks { words }, Digit::Decimal(digits)) => {
                let [block, short] =
                    [words, short].map(|words| words.saturating_mul(digits as usize));
                self.block_engine(engine).mul_decimal_strategy(block, short)
            }
        }
    }

    /// All memory but the arithmetic's own.
    pub fn fixed_memory(&self) -> usize {
        self.arena_words().saturating_mul(8).saturating_add(SUNDRY_BYTES)
    }

    /// All memory, on one thread.
    pub fn memory(&self) -> usize {
        let arithmetic = match self.method {
            Method::Sweeps { .. } => Stages::least_memory(&self.recipe),
            // The short operand, a block's product, the top of the last one, and twiddle tables.
            Method::Blocks { words } => (words + 3 * self.short_words())
                .saturating_mul(8)
                .saturating_add(self.block_scratch())
                .saturating_add(self.block_scratch().min(4 << 20) * 2),
        };
        self.fixed_memory().saturating_add(arithmetic)
    }

    /// The first operand's rows lie this many places after those of the product, which overwrite
    /// them: so a row is lost only once a checkpoint says that it is done.
    pub fn spare_rows(&self) -> usize {
        self.interval(self.recipe.rows)
    }

    /// The size of the file of residues: until the last sweep, or in it.
    pub fn residue_bytes(&self, is_last_sweep: bool) -> u64 {
        let rows = self.recipe.rows;
        let more = self.spare_rows() + (self.recipe.operands() - 1) * rows;
        let rows = PRIMES * rows + if is_last_sweep { 0 } else { more };
        8 * rows as u64 * self.parts() as u64 * self.tile_words() as u64
    }

    /// The size of the product's file while it is written.
    pub fn product_bytes(&self) -> u64 {
        let rows = if let Method::Sweeps { .. } = self.method { self.recipe.rows } else { 1 };
        8 * rows as u64 * self.parts() as u64 * self.piece_words() as u64
    }

    /// The most that the scratch folder holds: from the start, or from the last sweep on.
    pub fn disk_bytes(&self, is_last_sweep: bool) -> u64 {
        let checkpoints = 2 * (PAGE + 40 * self.recipe.rows).next_multiple_of(PAGE) as u64;
        let at_the_end = self.residue_bytes(true) + self.product_bytes();
        checkpoints + at_the_end.max(self.residue_bytes(is_last_sweep))
    }
}
