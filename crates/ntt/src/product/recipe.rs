//! What a product will do, as plain data: its transform, how it is split, and its scratch memory.

use super::GROUP;
use crate::runtime::{Context, threads};
use crate::transform::{Grid, subtree_words};
use crate::tuning::{CRT_TERMS, WINDOWS_PER_THREAD, max_table_entries};
use std::ops::Range;

/// Words between the matrices of a radix-2 product, lest they compete for the same cache sets.
const STAGGER: usize = 5 * GROUP;

/// What the second operand is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Second {
    /// Another sequence, no longer than the first.
    Fresh,
    /// The first again.
    Same,
    /// A sequence that is transformed once, for many products.
    Prepared,
}

impl Second {
    /// Tells a square from any other product of operands that are not prepared.
    pub fn of<T: PartialEq + ?Sized>(first: &T, second: &T) -> Self {
        if std::ptr::eq(first, second) || first == second { Self::Same } else { Self::Fresh }
    }
}

/// What happens to the terms past the length of a product that is wanted wrapped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wrap {
    /// They are added to the bottom ones.
    Cyclic,
    /// They are subtracted.
    Negacyclic,
}

/// A product to plan.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    /// The terms of each operand, at least one.
    pub lens: [usize; 2],
    pub second: Second,
    /// The terms of the result that are wanted, from the start of a group.
    pub wanted: Range<usize>,
    /// Whether the caller can mend a [`Split::Wrapped`] product.
    pub may_wrap: bool,
    /// Given if the product is wanted wrapped at the operands' length, a power of two. The planner
    /// may have no such recipe: see [`Recipe::is_own_length`].
    pub wrap: Option<Wrap>,
}

impl Request {
    /// All of a product.
    pub fn whole(lens: [usize; 2], second: Second, may_wrap: bool) -> Self {
        Self { lens, second, wanted: 0..lens[0] + lens[1] - 1, may_wrap, wrap: None }
    }

    pub fn wrapped(len: usize, second: Second, wrap: Wrap) -> Self {
        Self { lens: [len; 2], second, wanted: 0..len, may_wrap: false, wrap: Some(wrap) }
    }
}

/// How a product is made of cyclic ones, by the overlap-save method.
///
/// A cyclic product of the second operand and an excerpt of the first starts with an *overlap*: terms
/// that lack some products or have others wrapped onto them, and are dropped. The rest is a *window*
/// of finished terms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Split {
    /// One window holds all that is wanted.
    Whole,
    /// One cyclic product that is a little too short: the top terms are added to the bottom ones.
    Wrapped,
    /// The second operand is transformed once, and the first streams past it.
    Streamed,
    /// Both operands go in blocks, and each window sums its products before CRT.
    Blocks,
}

/// Everything that decides how a product runs, but for the number of threads.
#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    pub request: Request,
    pub split: Split,
    /// The matrix of the largest window.
    pub grid: Grid,
    /// Whole groups, and whole rows for six-step.
    pub overlap: usize,
    pub primes: usize,
    /// Words per leaf.
    pub leaf: usize,
    pub word_bytes: usize,
}

/// How threads are organised, and their scratch memory in words: the spectrum, then each team's. A
/// *team* is the threads that work on one window.
#[derive(Clone, Copy)]
pub(super) struct Scratch {
    /// For the second operand of a streamed product.
    pub spectrum: usize,
    /// Windows in progress at once.
    pub teams: usize,
    /// Threads that share a window.
    pub threads_per_team: usize,
    /// The carries, a matrix per prime, and a workspace for each prime that is in progress at once.
    pub per_team: usize,
    pub carries: usize,
    /// The spare matrices, then the threads' own.
    pub workspace: usize,
}

impl Scratch {
    pub fn words(&self) -> usize {
        self.spectrum.saturating_add(self.teams.saturating_mul(self.per_team))
    }
}

impl Recipe {
    /// The length of the cyclic products.
    pub fn len(&self) -> usize {
        self.grid.len()
    }

    /// Whether it wraps as the request asks. Any other recipe for such a request is of no use.
    pub fn is_own_length(&self) -> bool {
        self.request.wrap.is_some() && self.split == Split::Wrapped
    }

    /// The node at the root of its transforms.
    pub fn root(&self) -> usize {
        usize::from(self.request.wrap == Some(Wrap::Negacyclic))
    }

    /// Radix-2 gives each thread a prime to start on.
    pub(super) fn primes_at_once(&self, threads: usize) -> usize {
        if self.grid.is_six_step() { 1 } else { threads.min(self.primes) }
    }

    /// Terms per window.
    pub fn window_terms(&self) -> usize {
        self.len() - self.overlap
    }

    pub fn windows(&self) -> usize {
        if self.split == Split::Wrapped {
            1
        } else {
            self.request.wanted.len().div_ceil(self.window_terms())
        }
    }

    /// Whether a first operand of this length can stand in for the one that was planned.
    pub fn accepts(&self, len: usize) -> bool {
        len <= self.request.lens[0] || matches!(self.split, Split::Streamed | Split::Blocks)
    }

    /// The same recipe for a result of these many terms, which a prepared operand may meet.
    pub(super) fn for_terms(&self, terms: usize) -> Self {
        let start = self.request.wanted.start;
        Self { request: Request { wanted: start..start + terms, ..self.request }, ..*self }
    }

    /// Whether a row's twiddles are all in the table.
    pub(super) fn table_is_complete(&self) -> bool {
        (self.len() << self.root()) / self.leaf
            <= 2 * max_table_entries(self.primes, self.word_bytes, self.leaf)
    }

    pub(super) fn table_entries(&self) -> usize {
        let leaves = if self.table_is_complete() {
            (self.len() << self.root()) / self.leaf
        } else {
            (self.grid.height() << self.root()).max(self.grid.row_len / self.leaf)
        };
        leaves / 2
    }

    /// One operand modulo one prime.
    pub(super) fn matrix_words(&self) -> usize {
        if self.grid.is_six_step() {
            self.grid.rows * self.grid.stride
        } else {
            self.len() + STAGGER
        }
    }

    /// A thread's scratch for the twiddles of a row.
    pub(super) fn row_scratch(&self) -> usize {
        if self.table_is_complete() { 0 } else { subtree_words(self.grid.row_len / self.leaf) }
    }

    /// Matrices beyond one per prime: for the second operand, and for a block's product.
    pub(super) fn spare_matrices(&self) -> usize {
        match (self.split, self.request.second) {
            (Split::Blocks, _) => 2,
            (Split::Whole | Split::Wrapped, Second::Fresh) => 1,
            _ => 0,
        }
    }

    pub(super) fn scratch(&self, threads: usize) -> Scratch {
        let matrix = self.matrix_words();
        let matrices = |count: usize| matrix.saturating_mul(count);
        let streams = self.split == Split::Streamed && self.request.second != Second::Prepared;
        let spectrum = if streams { matrices(self.primes) } else { 0 };
        let six_step = self.grid.is_six_step();
        // Radix-2 gives each thread windows of its own if there are plenty.
        let (teams, threads) = if !six_step && self.windows() >= WINDOWS_PER_THREAD * threads {
            (threads, 1)
        } else {
            (1, threads)
        };
        let workspaces = self.primes_at_once(threads);

        // Threads sit idle before their scratch grows past a set share, however many there are.
        let each = self.row_scratch().max(if six_step { self.grid.strip_scratch() } else { 0 });
        let own = each.saturating_mul(threads).min((matrix / 4).max(4 * each));
        let workspace = matrices(self.spare_matrices()).saturating_add(own);

        let (pieces, rows) = if six_step {
            (self.grid.strips(), self.grid.rows)
        } else {
            (self.len().div_ceil(CRT_TERMS), 1)
        };
        let carries = (threads::shares(pieces, threads).count() * rows * size_of::<u128>()
            / self.word_bytes)
            .next_multiple_of(GROUP);
        let per_team = matrices(self.primes)
            .saturating_add(workspace.saturating_mul(workspaces))
            .saturating_add(carries);
        Scratch { spectrum, teams, threads_per_team: threads, per_team, carries, workspace }
    }

    /// The threads of the current pool that pay, and whose scratch fits.
    pub fn threads(&self, cx: Context) -> usize {
        let memory_limit = cx.settings.memory_limit;
        let most = cx.threads_for(self.request.wanted.len().saturating_mul(self.word_bytes));
        (2..=most).rfind(|&threads| self.scratch_bytes(threads) <= memory_limit).unwrap_or(1)
    }

    /// All scratch, with the copy that mending a wrap takes.
    pub fn scratch_bytes(&self, threads: usize) -> usize {
        let wrapped = if self.split == Split::Wrapped && self.request.may_wrap {
            (self.request.wanted.end + 1).saturating_sub(self.len())
        } else {
            0
        };
        self.scratch(threads).words().saturating_mul(self.word_bytes).saturating_add(wrapped * 16)
    }
}
