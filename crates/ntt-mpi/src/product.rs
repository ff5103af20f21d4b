//! Six-step across ranks: the stages of `ntt`, with an exchange between each and the next.
//!
//! The primes take turns, so only one's operands are held at a time. The ranks agree on errors before
//! each exchange.

use crate::exchange::Network;
use crate::layout::{Layout, in_band, in_block, ranges};
use crate::{Result, Stage, carry};
use ntt::Engine;
use ntt::internal::zeroed;
use ntt::stages::{PRIMES, Stages, packed_bytes};
use std::ops::Range;

pub(crate) fn multiply(
    network: &Network,
    engine: &Engine,
    operands: [&[u64]; 2],
    observer: &mut dyn FnMut(Stage, f64),
) -> Result<Vec<u64>> {
    observer(Stage::Scatter, 0.0);
    let blocks = operands.map(|block| network.blocks(block.len()));
    let limbs = blocks.each_ref().map(|blocks| blocks[network.ranks - 1].end);
    if limbs.contains(&0) {
        return Ok(Vec::new());
    }
    let is_square = network.least((operands[0] == operands[1]).into()) == 1;
    let layout = &network.agree(Layout::new(limbs, is_square, network.ranks))?;
    let mut rank = network.agree(Rank::new(network, layout, engine))?;
    let mut progress = Progress { observer, done: 0.0, operands: layout.recipe.operands() as f64 };

    progress.enter(Stage::Scatter, 1.0);
    for operand in 0..layout.recipe.operands() {
        rank.scatter(operand, operands[operand], &blocks[operand]);
    }
    for prime in 0..PRIMES {
        for operand in 0..layout.recipe.operands() {
            progress.enter(Stage::ColumnsForward, 1.0);
            network.agree(rank.columns_forward(prime, operand))?;
            progress.enter(Stage::Transpose, 1.0);
            rank.transpose_to_rows(prime, operand);
        }
        network.agree(rank.multiply_rows(prime, &mut progress))?;
        progress.enter(Stage::Transpose, 1.0);
        rank.transpose_to_columns(prime);
    }
    progress.enter(Stage::ColumnsBack, 1.0);
    let (pieces, carries) = network.agree(rank.columns_back())?;

    progress.enter(Stage::Gather, 1.0);
    let mut block = network.agree(zeroed(layout.product_blocks()[network.rank].len()))?;
    carry::gather(network, layout, &pieces, &carries, &mut block);
    Ok(block)
}

/// One rank's part of the matrices.
struct Rank<'a> {
    network: &'a Network,
    layout: &'a Layout,
    stages: Stages,
    /// Its band of each operand in turn, and at the end that of the product.
    pieces: Vec<u64>,
    /// What the next exchange sends: its band of an operand, or its rows of the product.
    outgoing: Vec<u8>,
    /// Its band of the product for each prime that is done, and then its rows of each operand.
    residues: Vec<u8>,
    band_bytes: usize,
    rows_bytes: usize,
}

impl<'a> Rank<'a> {
    /// Allocates everything, so that too little memory shows before the work begins.
    fn new(network: &'a Network, layout: &'a Layout, engine: &Engine) -> ntt::Result<Self> {
        let (recipe, rank) = (&layout.recipe, network.rank);
        let band = recipe.rows * layout.tile_bytes(rank);
        let rows = layout.rows(rank).len() * packed_bytes(recipe.row_len);
        // The operands may end within a row each.
        let limbs = (recipe.rows + 1) * layout.piece_limbs(rank);
        let block = layout.product_blocks()[rank].len();
        let residues = (PRIMES - 1) * band + band.max(recipe.operands() * rows);
        let held = 8 * limbs + (band.max(rows) + residues).max(8 * block);
        let (needed, limit) =
            (held + Stages::least_memory(recipe), engine.memory_limit().unwrap_or(usize::MAX));
        if needed > limit {
            return Err(ntt::Error::MemoryLimit { needed, limit });
        }
        Ok(Self {
            network,
            layout,
            pieces: zeroed(limbs)?,
            outgoing: zeroed(band.max(rows))?,
            residues: zeroed(residues)?,
            band_bytes: band,
            rows_bytes: rows,
            stages: Stages::new(engine, recipe, limit - held)?,
        })
    }

    /// Where an operand lies among the pieces.
    fn pieces_of(&self, operand: usize) -> Range<usize> {
        let limbs = |operand| {
            self.layout.recipe.operand_rows(operand) * self.layout.piece_limbs(self.network.rank)
        };
        operand * limbs(0)..operand * limbs(0) + limbs(operand)
    }

    /// Where an operand's rows lie among the residues. A square has no second.
    fn rows_of(&self, prime: usize, operand: usize) -> Range<usize> {
        let edge = |operand: usize| {
            prime * self.band_bytes + operand.min(self.layout.recipe.operands()) * self.rows_bytes
        };
        edge(operand)..edge(operand + 1)
    }

    fn scatter(&mut self, operand: usize, block: &[u64], blocks: &[Range<usize>]) {
        let (rank, pieces) = (self.network.rank, self.pieces_of(operand));
        let outgoing = ranges(&self.layout.block_by_band(&blocks[rank]), in_block);
        let incoming = ranges(&self.layout.band_by_block(rank, blocks), in_band);
        self.network.exchange(block, outgoing, &mut self.pieces[pieces], incoming);
    }

    fn columns_forward(&mut self, prime: usize, operand: usize) -> ntt::Result<()> {
        let Some(band) = self.layout.band(self.network.rank) else { return Ok(()) };
        let pieces = &self.pieces[self.pieces_of(operand)];
        self.stages.columns_forward(prime, band, pieces, &mut self.outgoing)
    }

    fn transpose_to_rows(&mut self, prime: usize, operand: usize) {
        let (layout, rank, rows) = (self.layout, self.network.rank, self.rows_of(prime, operand));
        let (outgoing, incoming) = (layout.band_by_rows(rank), layout.rows_by_band(rank));
        self.network.exchange(&self.outgoing, outgoing, &mut self.residues[rows], incoming);
    }

    fn multiply_rows(&mut self, prime: usize, progress: &mut Progress) -> ntt::Result<()> {
        let (layout, own) = (self.layout, self.layout.rows(self.network.rank));
        if own.is_empty() {
            progress.enter(Stage::Rows, 1.0);
            return Ok(());
        }
        // The tiles of each band lie together, and the last band's may be shorter.
        let (count, part_bytes) = (own.len(), own.len() * packed_bytes(layout.width));
        let operands = [0, 1].map(|operand| self.rows_of(prime, operand));
        let operands = operands.map(|rows| &self.residues[rows]);
        let tile = |index: usize, band_len: usize| {
            index * (band_len / count)..(index + 1) * (band_len / count)
        };
        for (index, row) in own.enumerate() {
            progress.enter(Stage::Rows, 1.0 / count as f64);
            let [first, second] = operands.map(|rows| {
                Vec::from_iter(rows.chunks(part_bytes).map(|band| &band[tile(index, band.len())]))
            });
            let bands = self.outgoing[..self.rows_bytes].chunks_mut(part_bytes);
            let mut product = Vec::from_iter(
                bands
                    .map(|band| (tile(index, band.len()), band))
                    .map(|(tile, band)| &mut band[tile]),
            );
            self.stages.multiply_row(prime, row, layout.width, [&first, &second], &mut product)?;
        }
        Ok(())
    }

    fn transpose_to_columns(&mut self, prime: usize) {
        let (layout, rank, len) = (self.layout, self.network.rank, self.band_bytes);
        let (outgoing, incoming) = (layout.rows_by_band(rank), layout.band_by_rows(rank));
        self.network.exchange(
            &self.outgoing,
            outgoing,
            &mut self.residues[prime * len..],
            incoming,
        );
    }

    /// Returns the product's pieces and the carry out of each, and frees the rest.
    fn columns_back(mut self) -> ntt::Result<(Vec<u64>, Vec<u128>)> {
        let mut carries = zeroed(self.layout.recipe.rows)?;
        if let Some(band) = self.layout.band(self.network.rank) {
            self.stages.columns_back(band, &mut self.residues, &mut self.pieces, &mut carries)?;
        }
        Ok((self.pieces, carries))
    }
}

struct Progress<'a> {
    observer: &'a mut dyn FnMut(Stage, f64),
    done: f64,
    operands: f64,
}

impl Progress<'_> {
    /// Announces some `part` of one turn of a stage.
    fn enter(&mut self, stage: Stage, part: f64) {
        let operands = self.operands;
        // Rough shares of the time.
        let cost = |stage| match stage {
            Stage::Scatter => operands,
            Stage::ColumnsForward | Stage::Gather => 2.0,
            Stage::Transpose => 1.0,
            Stage::Rows => 2.0 * operands + 2.0,
            Stage::ColumnsBack => 5.0,
        };
        let per_prime = operands * cost(Stage::ColumnsForward)
            + (operands + 1.0) * cost(Stage::Transpose)
            + cost(Stage::Rows);
        let once: f64 = [Stage::Scatter, Stage::ColumnsBack, Stage::Gather].map(cost).iter().sum();
        (self.observer)(stage, self.done / (once + PRIMES as f64 * per_prime));
        self.done += part * cost(stage);
    }
}
