//! How a product is cut to fit in memory, and how much memory and disk that takes.

use super::checkpoint::Phase;
use super::overlap::BufferLens;
use crate::stages::{Digit, MatrixRecipe, PRIMES, Size, Stages, packed_bytes};
use crate::storage::file::PAGE;
use crate::{Engine, Error, Result, Strategy};

/// Checkpoints in each of the seven sweeps, which puts them about 2% of the work apart.
const CHECKPOINTS_PER_SWEEP: usize = 8;
/// Checkpoints in a product by blocks, and so the least number of blocks if they are large.
const BLOCK_CHECKPOINTS: usize = 64;
/// The fewest rows and bands. A step is one of them, and with fewer a crash would lose too much work.
const MIN_HEIGHT: usize = 64;
const MIN_BANDS: usize = 32;
/// The most rows. With more, the tiles of even the longest product would be too small for a disk.
const MAX_HEIGHT: usize = 1 << 20;
/// The narrowest band. Its tiles just fit a page.
const MIN_WIDTH: usize = 512;
/// The widest band. A hard disk takes several times as long to transfer such a tile as to seek it.
const MAX_WIDTH: usize = 1 << 20;
/// The shortest block that is chosen freely. Shorter ones cost more in system calls than in arithmetic.
const MIN_BLOCK_WORDS: usize = 1 << 15;
/// The memory that is set aside for stacks, text that is being parsed, and other small things.
const SUNDRY_BYTES: usize = 1 << 20;

pub(super) const PAGE_WORDS: usize = PAGE / 8;
pub(super) const CHECKSUM_BYTES: usize = 4;

/// How the operands pass through memory.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scheme {
    /// Six-step on disk, in bands of `width` columns, a power of two.
    Sweeps { width: usize },
    /// The shorter operand stays in RAM, and the other passes it in blocks of `words` words: whole
    /// pages, and no fewer words than the shorter operand has.
    Blocks { words: usize },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct DiskPlan {
    pub recipe: MatrixRecipe,
    pub scheme: Scheme,
}

impl DiskPlan {
    /// The fastest plan that takes at most nine tenths of `limit`. So it can resume under a limit that is
    /// a little tighter, as what a container has left varies from run to run.
    pub fn new(size: Size, is_square: bool, limit: usize) -> Result<Self> {
        let plans = Self::candidates(size, is_square)?;
        let needs = |plan: &Self| (plan.memory() / 9).saturating_mul(10);
        plans.iter().find(|plan| needs(plan) <= limit).copied().ok_or_else(|| Error::MemoryLimit {
            needed: plans.iter().map(needs).min().unwrap_or(0),
            limit,
        })
    }

    /// Every plan, the fastest first. Those by blocks come first, from long blocks to short ones. Then come
    /// the sweeps, from wide bands to narrow ones, and for each width from short rows to long ones.
    fn candidates(size: Size, is_square: bool) -> Result<Vec<Self>> {
        let recipe = MatrixRecipe::new(size, is_square, MIN_HEIGHT)?;
        let (short, total) =
            (recipe.words[0].min(recipe.words[1]), recipe.words.iter().sum::<usize>());
        let ideal = (total / BLOCK_CHECKPOINTS).max(4 * short).max(MIN_BLOCK_WORDS).min(total);
        let shorter =
            |&words: &usize| (words > short.max(PAGE_WORDS)).then(|| short.max(words / 4 * 3));
        let blocks = std::iter::successors(Some(ideal.max(1)), shorter).map(|words| Self {
            recipe,
            scheme: Scheme::Blocks { words: words.next_multiple_of(PAGE_WORDS) },
        });
        let mut plans = Vec::from_iter(blocks);
        for width in (MIN_WIDTH.ilog2()..=MAX_WIDTH.ilog2()).rev().map(|log| 1 << log) {
            for height in (MIN_HEIGHT.ilog2()..=MAX_HEIGHT.ilog2()).rev().map(|log| 1 << log) {
                let recipe = MatrixRecipe::new(size, is_square, height)?;
                if recipe.row_len >= width * if width == MIN_WIDTH { 1 } else { MIN_BANDS } {
                    plans.push(Self { recipe, scheme: Scheme::Sweeps { width } });
                }
            }
        }
        Ok(plans)
    }

    /// Whether a plan that was read from a file can be run.
    pub fn is_sound(&self) -> bool {
        match self.scheme {
            Scheme::Sweeps { width } => {
                width.is_power_of_two() && (64..=self.recipe.row_len).contains(&width)
            }
            Scheme::Blocks { words } => {
                let most = self.recipe.words.iter().sum::<usize>() + PAGE_WORDS;
                words.is_multiple_of(PAGE_WORDS)
                    && (self.short_words().max(1)..=most).contains(&words)
            }
        }
    }

    /// The length of the shorter operand, in words.
    pub fn short_words(&self) -> usize {
        self.recipe.words[0].min(self.recipe.words[1])
    }

    /// The number of bands, or of blocks.
    pub fn parts(&self) -> usize {
        match self.scheme {
            Scheme::Sweeps { width } => self.recipe.row_len / width,
            Scheme::Blocks { words } => self.recipe.words.iter().sum::<usize>().div_ceil(words),
        }
    }

    /// The number of steps from one checkpoint to the next, in a phase of `steps` steps.
    pub fn interval(&self, steps: usize) -> usize {
        match self.scheme {
            Scheme::Sweeps { .. } => steps.div_ceil(CHECKPOINTS_PER_SWEEP),
            Scheme::Blocks { .. } => steps.div_ceil(BLOCK_CHECKPOINTS),
        }
    }

    /// The words of a band's piece of one row, or of a block.
    pub fn piece_words(&self) -> usize {
        match self.scheme {
            Scheme::Sweeps { width } => self.recipe.digit.words(width),
            Scheme::Blocks { words } => words,
        }
    }

    /// The words of a tile with its checksum, in whole pages.
    pub fn tile_words(&self) -> usize {
        match self.scheme {
            Scheme::Sweeps { width } => {
                (packed_bytes(width) + CHECKSUM_BYTES).next_multiple_of(PAGE) / 8
            }
            Scheme::Blocks { .. } => 0,
        }
    }

    /// The lengths of the buffers of one step of `phase`.
    pub fn buffer_lens(&self, phase: Phase) -> BufferLens {
        let (recipe, piece, tile) = (&self.recipe, self.piece_words(), self.tile_words());
        let (rows, bands) = (recipe.rows, self.parts());
        let [input, output] = match (self.scheme, phase) {
            (Scheme::Blocks { words }, _) => [(1, words); 2],
            (_, Phase::Forward(_)) => {
                [(recipe.operand_rows(0).max(recipe.operand_rows(1)), piece), (rows, tile)]
            }
            (_, Phase::Rows(_)) => [(recipe.operands() * bands, tile), (bands, tile)],
            _ => [(PRIMES * rows, tile), (rows, piece)],
        }
        .map(|(count, words)| count.saturating_mul(words));
        BufferLens { input, output }
    }

    /// The words for the buffers of the largest step. It has two of each: the arithmetic works on one while
    /// the disk fills or drains the other.
    pub fn arena_words(&self) -> usize {
        let pages = |words: usize| words.div_ceil(PAGE_WORDS);
        let lens =
            [Phase::Forward(0), Phase::Rows(0), Phase::Back].map(|phase| self.buffer_lens(phase));
        let most = lens.map(|lens| pages(lens.input) + pages(lens.output));
        most.into_iter().fold(1, usize::max).saturating_mul(2 * PAGE_WORDS)
    }

    /// The engine's scratch for the product of one block.
    fn block_scratch(&self) -> usize {
        (self.piece_words() + self.short_words()).saturating_mul(5 * 8).saturating_add(64 << 10)
    }

    /// The engine that multiplies one block: `engine`, limited to the scratch that the plan allows for.
    pub fn block_engine(&self, engine: &Engine) -> Engine {
        engine.for_stages().with_memory_limit(self.block_scratch())
    }

    pub fn strategy(&self, engine: &Engine) -> Result<Strategy> {
        let (recipe, short) = (&self.recipe, self.short_words());
        match (self.scheme, recipe.digit) {
            (Scheme::Sweeps { .. }, _) => {
                let len = recipe.rows.next_power_of_two() * recipe.row_len;
                Ok(Strategy::on_disk(recipe.primes, len, self.memory()))
            }
            (Scheme::Blocks { words }, Digit::Bits(_)) => {
                self.block_engine(engine).mul_strategy(words, short)
            }
            (Scheme::Blocks { words }, Digit::Decimal(digits)) => {
                let [block, short] =
                    [words, short].map(|words| words.saturating_mul(digits as usize));
                self.block_engine(engine).mul_decimal_strategy(block, short)
            }
        }
    }

    /// The bytes of memory that do not depend on the number of threads: all but the arithmetic's own.
    pub fn fixed_memory(&self) -> usize {
        self.arena_words().saturating_mul(8).saturating_add(SUNDRY_BYTES)
    }

    /// The bytes of memory that the plan needs on one thread.
    pub fn memory(&self) -> usize {
        let arithmetic = match self.scheme {
            Scheme::Sweeps { .. } => Stages::least_memory(&self.recipe),
            // The short operand, a block's product, the top of the last one, and twiddle tables.
            Scheme::Blocks { words } => (words + 3 * self.short_words())
                .saturating_mul(8)
                .saturating_add(self.block_scratch())
                .saturating_add(self.block_scratch().min(4 << 20) * 2),
        };
        self.fixed_memory().saturating_add(arithmetic)
    }

    /// In the file of residues, the product's rows overwrite the first operand's, but lie this many rows
    /// before them. So an operand's row is lost only after a checkpoint has recorded its product.
    pub fn spare_rows(&self) -> usize {
        self.interval(self.recipe.rows)
    }

    /// The size of the file of residues. In the last sweep it holds only the product's, and is smaller.
    pub fn residue_bytes(&self, is_last_sweep: bool) -> u64 {
        let rows = self.recipe.rows;
        let more = self.spare_rows() + (self.recipe.operands() - 1) * rows;
        let rows = PRIMES * rows + if is_last_sweep { 0 } else { more };
        8 * rows as u64 * self.parts() as u64 * self.tile_words() as u64
    }

    /// The size of the product's file while it is written.
    pub fn product_bytes(&self) -> u64 {
        let rows = if let Scheme::Sweeps { .. } = self.scheme { self.recipe.rows } else { 1 };
        8 * rows as u64 * self.parts() as u64 * self.piece_words() as u64
    }

    /// The most bytes that the scratch folder will hold during the whole run, or from the last sweep on.
    pub fn disk_bytes(&self, is_last_sweep: bool) -> u64 {
        let checkpoints = 2 * (PAGE + 40 * self.recipe.rows).next_multiple_of(PAGE) as u64;
        let at_the_end = self.residue_bytes(true) + self.product_bytes();
        checkpoints + at_the_end.max(self.residue_bytes(is_last_sweep))
    }
}
