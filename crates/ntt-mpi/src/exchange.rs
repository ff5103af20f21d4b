//! Everything that calls MPI.

use crate::{Error, Result};
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use mpi::collective::SystemOperation;
use mpi::request::{WaitGuard, scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Root, Source};
use std::cell::Cell;
use std::fmt::Display;
use std::ops::Range;

/// MPI counts in 32 bits, and some versions fail a little below that.
const MAX_MESSAGE_BYTES: usize = 1 << 30;

/// For each rank, the things that go to it or come from it, in order.
pub(crate) type Parcels<T> = Vec<Vec<T>>;

pub(crate) struct Network {
    communicator: SimpleCommunicator,
    pub rank: usize,
    pub ranks: usize,
    /// The same on every rank, so that both ends split a message alike.
    message_bytes: usize,
    /// Bytes and messages.
    pub sent: Cell<(u64, u64)>,
}

impl Network {
    pub fn new(communicator: SimpleCommunicator) -> Self {
        let (rank, ranks) = (communicator.rank() as usize, communicator.size() as usize);
        Self { communicator, rank, ranks, message_bytes: MAX_MESSAGE_BYTES, sent: Cell::default() }
    }

    pub fn limit_messages(&mut self, bytes: usize) {
        self.message_bytes = self.least(bytes.clamp(1, MAX_MESSAGE_BYTES));
    }

    /// The least of all ranks' values.
    pub fn least(&self, value: usize) -> usize {
        let mut least = 0u64;
        self.communicator.all_reduce_into(&(value as u64), &mut least, SystemOperation::min());
        least as usize
    }

    /// Each rank's words.
    pub fn gather<const N: usize>(&self, own: [u64; N]) -> Vec<[u64; N]> {
        let mut all = vec![[0; N]; self.ranks];
        self.communicator.all_gather_into(&own[..], all.as_flattened_mut());
        all
    }

    /// Where each rank's block lies, given the length of this one's.
    pub fn blocks(&self, len: usize) -> Vec<Range<usize>> {
        let mut end = 0usize;
        let block = |[len]: [u64; 1]| {
            let start = end;
            end = end.saturating_add(len as usize);
            start..end
        };
        self.gather([len as u64]).into_iter().map(block).collect()
    }

    /// `result`, unless some rank has an error: then that of the lowest.
    pub fn agree<T>(&self, result: std::result::Result<T, impl Display>) -> Result<T> {
        let rank = self.least(if result.is_ok() { self.ranks } else { self.rank });
        let mut message = match result {
            Ok(value) if rank == self.ranks => return Ok(value),
            Ok(_) => Vec::new(),
            Err(error) => error.to_string().into_bytes(),
        };
        let (root, mut len) =
            (self.communicator.process_at_rank(rank as i32), message.len() as u64);
        root.broadcast_into(&mut len);
        message.resize(len as usize, 0);
        root.broadcast_into(&mut message[..]);
        Err(Error::Rank { rank, message: String::from_utf8_lossy(&message).into() })
    }

    /// All to all, of some ranges of `from` into some of `to`. Each range that is sent has one of the
    /// same length to receive it, and those of `to` do not overlap.
    pub fn exchange<T: Pod>(
        &self,
        from: &[T],
        outgoing: Parcels<Range<usize>>,
        to: &mut [T],
        incoming: Parcels<Range<usize>>,
    ) {
        let (from, to): (&[u8], &mut [u8]) = (cast_slice(from), cast_slice_mut(to));
        let bytes = |range: &Range<usize>| range.start * size_of::<T>()..range.end * size_of::<T>();
        for (source, target) in outgoing[self.rank].iter().zip(&incoming[self.rank]) {
            to[bytes(target)].copy_from_slice(&from[bytes(source)]);
        }
        // In round `k` a rank sends to the one `k` above it, and hears from the one `k` below. MPI's
        // own all-to-all has 32-bit offsets, so it could not reach across a large buffer.
        for round in 1..self.ranks {
            let [above, below] = [round, self.ranks - round].map(|k| (self.rank + k) % self.ranks);
            let [mut sends, mut receives] = [&outgoing[above], &incoming[below]]
                .map(|ranges| ranges.iter().map(bytes).flat_map(|range| self.messages(range)));
            let [above, below] =
                [above, below].map(|rank| self.communicator.process_at_rank(rank as i32));
            // Every rank posts its n-th send and receive before it waits for either, so none blocks.
            while let (send, receive) = (sends.next(), receives.next())
                && (send.is_some() || receive.is_some())
            {
                if let Some(range) = &send {
                    self.sent.update(|(total, count)| (total + range.len() as u64, count + 1));
                }
                let (send, receive) =
                    (send.map(|range| &from[range]), receive.map(|range| &mut to[range]));
                scope(|scope| {
                    let _receiving = receive
                        .map(|bytes| WaitGuard::from(below.immediate_receive_into(scope, bytes)));
                    let _sending =
                        send.map(|bytes| WaitGuard::from(above.immediate_send(scope, bytes)));
                });
            }
        }
    }

    fn messages(&self, bytes: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let (end, most) = (bytes.end, self.message_bytes);
        bytes.step_by(most).map(move |start| start..end.min(start + most))
    }
}
