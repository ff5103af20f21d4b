//! What a product will do, as plain data: its transform, how it is split, and its scratch memory.

use crate::product::{GROUP, Second, Wrap};
use crate::runtime::memory::CACHE_LINE;
use crate::runtime::{Context, threads};
use crate::storage::packed::packed_bytes;
use crate::transform::{Grid, subtree_words};
use crate::tuning::{
    CRT_TERMS, FRUGAL_MIN_BYTES, MAX_PARKED_STRIP_WIDTH, SEGMENTS_PER_THREAD, max_table_entries,
};
use std::ops::Range;

/// The words that are left between the matrices of a radix-2 product, lest they compete for the same cache sets.
const STAGGER: usize = 5 * GROUP;

/// A product to plan.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    /// The lengths of the first and the second operand, in terms. Neither is 0.
    pub lens: [usize; 2],
    pub second: Second,
    /// The terms of the result that are wanted. They start at a multiple of [`GROUP`].
    pub wanted: Range<usize>,
    /// Whether the planner may choose [`Split::Wrapped`], and leave the caller to mend the product.
    pub may_mend: bool,
    /// `Some` if the product is wanted modulo `x^n ± 1`, where `n` is the operands' length and a power
    /// of two. The planner may have no such recipe: see [`Recipe::is_own_length`].
    pub wrap: Option<Wrap>,
    /// The result's buffer will have at least this many bytes. It is idle until the last pass, so
    /// until then it can stand in for scratch: see [`Recipe::lent_rows`].
    pub result_bytes: usize,
}

impl Request {
    /// A request for all terms of a product.
    pub fn whole(lens: [usize; 2], second: Second, may_mend: bool) -> Self {
        Self {
            lens,
            second,
            wanted: 0..lens[0] + lens[1] - 1,
            may_mend,
            wrap: None,
            result_bytes: 0,
        }
    }

    /// A request for the product of two operands of `len` terms, modulo `x^len ± 1`.
    pub fn wrapped(len: usize, second: Second, wrap: Wrap) -> Self {
        Self {
            lens: [len; 2],
            second,
            wanted: 0..len,
            may_mend: false,
            wrap: Some(wrap),
            result_bytes: 0,
        }
    }
}

/// How a product is made of cyclic ones, by the overlap-save method.
///
/// Take the cyclic product of the second operand and an *excerpt* of the first. Its first terms, the
/// *overlap*, lack some of their products or have others wrapped onto them, and are dropped. The rest
/// is a *segment* of finished terms. Each later excerpt starts one segment further on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Split {
    /// One segment holds all that is wanted. This is the usual case.
    OneSegment,
    /// One product modulo `x^n ± 1`, with no overlap. Either the request asked for that, by `wrap`; or it
    /// is a little too short for the whole product, and the caller mends it, by `may_mend`.
    Wrapped,
    /// There are many segments, for which the second operand is transformed only once.
    Streamed,
    /// The second operand is too long for the transform, so it is cut into blocks too. A segment is the sum
    /// of one cyclic product for each block. This takes quadratic time, and is the last resort.
    Blocks,
}

/// Everything that decides how a product runs, but for the number of threads.
#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    pub request: Request,
    pub split: Split,
    /// The transform of the longest segment, as a matrix. Rows past the result are truncated.
    pub grid: Grid,
    /// The terms that are dropped from each cyclic product: whole groups, and for six-step whole rows.
    pub overlap: usize,
    /// The number of primes.
    pub primes: usize,
    /// The transforms stop at *leaves* of this many terms, which the kernel multiplies as polynomials.
    pub leaf: usize,
    pub word_bytes: usize,
}

/// How threads are organised, and their scratch memory in words: the spectrum, then each team's. A
/// *team* is the threads that work on one segment.
#[derive(Clone, Copy)]
pub(super) struct ScratchSizes {
    /// The words for the second operand's transforms, if the product is streamed and not prepared.
    pub spectrum: usize,
    /// The number of teams, and so of segments that are in progress at once.
    pub teams: usize,
    /// The threads in each team.
    pub threads_per_team: usize,
    /// A team's words: its `carries`, any parked digits, a matrix for each other prime, and a `workspace` for each prime that
    /// is in progress at once.
    pub per_team: usize,
    /// The words for the carries that the output's tasks leave to be added in.
    pub carries: usize,
    /// The words for the [spare matrices](Recipe::spare_words), and then for each thread's own use.
    pub workspace: usize,
}

impl ScratchSizes {
    pub fn words(&self) -> usize {
        self.spectrum.saturating_add(self.teams.saturating_mul(self.per_team))
    }
}

impl Recipe {
    /// The length of the cyclic products.
    pub fn len(&self) -> usize {
        self.grid.len()
    }

    /// Whether a request for a wrapped product has got a transform of just that length. If not, the
    /// recipe must not be run.
    pub fn is_own_length(&self) -> bool {
        self.request.wrap.is_some() && self.split == Split::Wrapped
    }

    /// The node of the twiddle tree at which its transforms start: 0 for `x^n - 1`, and 1 for `x^n + 1`.
    /// It also serves as a shift, as a negacyclic transform needs roots of twice the order.
    pub fn root_node(&self) -> usize {
        usize::from(self.request.wrap == Some(Wrap::Negacyclic))
    }

    /// How many primes are in progress at once. Six-step shares each prime's transform among all
    /// threads, and radix-2 starts each thread on a prime of its own.
    pub(super) fn primes_at_once(&self, threads: usize) -> usize {
        if self.grid.is_six_step() { 1 } else { threads.min(self.primes) }
    }

    /// The terms in a full segment.
    pub fn segment_terms(&self) -> usize {
        self.len() - self.overlap
    }

    pub fn segments(&self) -> usize {
        if self.split == Split::Wrapped {
            1
        } else {
            self.request.wanted.len().div_ceil(self.segment_terms())
        }
    }

    /// Whether the recipe can take a first operand of `len` terms. One with many segments takes any.
    pub fn accepts(&self, len: usize) -> bool {
        len <= self.request.lens[0] || matches!(self.split, Split::Streamed | Split::Blocks)
    }

    /// The same recipe for a result of `terms` terms. With a prepared operand, that may differ from the plan.
    pub(super) fn for_terms(&self, terms: usize) -> Self {
        let start = self.request.wanted.start;
        Self { request: Request { wanted: start..start + terms, ..self.request }, ..*self }
    }

    /// Whether the table has every twiddle. Otherwise each row computes its own from the table's start.
    pub(super) fn table_is_complete(&self) -> bool {
        (self.len() << self.root_node()) / self.leaf
            <= 2 * max_table_entries(self.primes, self.word_bytes, self.leaf)
    }

    /// The entries that the twiddle table needs: one for each pair of leaves that it serves.
    pub(super) fn table_entries(&self) -> usize {
        let leaves = if self.table_is_complete() {
            (self.len() << self.root_node()) / self.leaf
        } else {
            (self.grid.height() << self.root_node()).max(self.grid.row_len / self.leaf)
        };
        leaves / 2
    }

    /// The words of a matrix, which holds one operand's transform modulo one prime.
    pub(super) fn matrix_words(&self) -> usize {
        if self.grid.is_six_step() {
            self.grid.rows * self.grid.stride
        } else {
            self.len() + STAGGER
        }
    }

    /// The words of an operand's transforms modulo all primes.
    pub(super) fn spectrum_words(&self) -> usize {
        self.matrix_words().saturating_mul(self.primes)
    }

    /// The last term up to `start` from which a result can be written: a whole group, or for six-step a whole row.
    pub fn aligned(&self, start: usize) -> usize {
        start - start % if self.grid.is_six_step() { self.grid.row_len } else { GROUP }
    }

    /// A thread's scratch for the twiddles of a row.
    pub(super) fn row_scratch(&self) -> usize {
        if self.table_is_complete() { 0 } else { subtree_words(self.grid.row_len / self.leaf) }
    }

    /// The rows of the second operand's matrix that lie in the result's buffer, from its
    /// first cache line on. Only six-step can take a matrix in two parts.
    pub(super) fn lent_rows(&self) -> usize {
        let has_one_spare = self.request.second == Second::Fresh
            && matches!(self.split, Split::OneSegment | Split::Wrapped);
        let words = self.request.result_bytes.saturating_sub(CACHE_LINE) / self.word_bytes;
        let is_huge = self.grid.is_six_step() && self.request.result_bytes >= FRUGAL_MIN_BYTES;
        if has_one_spare && is_huge { self.grid.rows.min(words / self.grid.stride) } else { 0 }
    }

    /// The words for the first prime's digits if it is [parked](super::parked), and otherwise 0. Only
    /// integers lend their result, and their primes in 64-bit words are below 2^49, as packing needs.
    pub(super) fn parked_words(&self) -> usize {
        let parks = self.lent_rows() > 0
            && self.word_bytes == 8
            && self.grid.strip_width <= MAX_PARKED_STRIP_WIDTH;
        if parks {
            (packed_bytes(self.grid.rows * self.grid.row_len) / 8).next_multiple_of(GROUP)
        } else {
            0
        }
    }

    /// The primes that keep a matrix until the output step.
    pub(super) fn matrices(&self) -> usize {
        self.primes - usize::from(self.parked_words() > 0)
    }

    /// The words that a prime needs besides its own matrix while it is in progress: a matrix for the second
    /// operand, less its [lent rows](Self::lent_rows), and one for the product of a block.
    pub(super) fn spare_words(&self) -> usize {
        match (self.split, self.request.second) {
            (Split::Blocks, _) => self.matrix_words().saturating_mul(2),
            (Split::OneSegment | Split::Wrapped, Second::Fresh) => {
                self.matrix_words() - self.lent_rows() * self.grid.stride
            }
            _ => 0,
        }
    }

    pub(super) fn scratch(&self, threads: usize) -> ScratchSizes {
        let matrix = self.matrix_words();
        let matrices = |count: usize| matrix.saturating_mul(count);
        let streams = self.split == Split::Streamed && self.request.second != Second::Prepared;
        let spectrum = if streams { self.spectrum_words() } else { 0 };
        let six_step = self.grid.is_six_step();
        // Radix-2 gives each thread segments of its own if there are plenty.
        let (teams, threads) = if !six_step && self.segments() >= SEGMENTS_PER_THREAD * threads {
            (threads, 1)
        } else {
            (1, threads)
        };
        let workspaces = self.primes_at_once(threads);

        // The threads' own scratch is capped at a quarter of a matrix, or at enough for four threads. Any
        // threads beyond that sit idle.
        let each = self.row_scratch().max(if six_step { self.grid.strip_scratch() } else { 0 });
        let own = each.saturating_mul(threads).min((matrix / 4).max(4 * each));
        let workspace = self.spare_words().saturating_add(own);

        let (pieces, rows) = if six_step {
            (self.grid.strips(), self.grid.rows)
        } else {
            (self.len().div_ceil(CRT_TERMS), 1)
        };
        let carries = (threads::shares(pieces, threads).count() * rows * size_of::<u128>()
            / self.word_bytes)
            .next_multiple_of(GROUP);
        let per_team = matrices(self.matrices())
            .saturating_add(self.parked_words())
            .saturating_add(workspace.saturating_mul(workspaces))
            .saturating_add(carries);
        ScratchSizes { spectrum, teams, threads_per_team: threads, per_team, carries, workspace }
    }

    /// The most threads that are worth using and whose scratch is within the memory limit.
    pub fn threads(&self, cx: Context) -> usize {
        let memory_limit = cx.settings.memory_limit;
        let most = cx.threads_for(self.request.wanted.len().saturating_mul(self.word_bytes));
        (2..=most).rfind(|&threads| self.scratch_bytes(threads) <= memory_limit).unwrap_or(1)
    }

    /// All scratch memory, including the product of low terms that mending needs: two words for each
    /// term that wraps round.
    pub fn scratch_bytes(&self, threads: usize) -> usize {
        let wrapped = if self.split == Split::Wrapped && self.request.may_mend {
            (self.request.wanted.end + 1).saturating_sub(self.len())
        } else {
            0
        };
        self.scratch(threads).words().saturating_mul(self.word_bytes).saturating_add(wrapped * 16)
    }
}
