//! Reading the next step's input, and writing the last one's output, while this step is computed.

use super::plan::PAGE_WORDS;
use crate::runtime::memory::Buffer;
use crate::storage::file::PAGE;
use crate::{Engine, Result};
use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::mpsc::channel;
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};

/// Up to this many scattered reads are under way at once, and as many writes.
const QUEUE_DEPTH: usize = 4;
/// Fewer bytes than this do not repay a thread's start.
const MIN_BYTES_PER_THREAD: usize = 256 << 10;

/// What a checkpoint after a step must record, such as carries. `compute` hands it to `write`.
pub(super) type Notes = Vec<u64>;

/// The three parts of each step. Each gets the step's number and its buffers, and the steps come in
/// order.
pub(super) struct Steps<'a> {
    pub range: Range<usize>,
    pub lens: BufferLens,
    pub read: &'a (dyn Fn(usize, &mut [u64]) -> Result<()> + Sync),
    pub compute: &'a mut Compute<'a>,
    pub write: &'a Write<'a>,
}

/// The lengths, in words, of what a step reads and of what it writes.
#[derive(Clone, Copy)]
pub(super) struct BufferLens {
    pub input: usize,
    pub output: usize,
}

type Write<'a> = dyn Fn(usize, &mut [u64], Notes) -> Result<()> + Sync + 'a;
type Compute<'a> = dyn FnMut(usize, &mut [u64], &mut [u64]) -> Result<Notes> + 'a;

/// Memory for the buffers, which starts on a page as direct I/O needs.
pub(super) struct Arena(Buffer);

impl Arena {
    pub fn new(words: usize) -> Result<Self> {
        Buffer::new::<u64>(words.saturating_add(PAGE_WORDS)).map(Self)
    }

    pub fn words(&mut self) -> &mut [u64] {
        let words = self.0.words_mut::<u64>();
        let (skip, len) =
            (words.as_ptr().addr().wrapping_neg() % PAGE / 8, words.len() - PAGE_WORDS);
        &mut words[skip..][..len]
    }
}

/// Threads that wait for the disk. They are not the pool's, which would stand idle meanwhile.
#[derive(Clone, Copy)]
pub(super) struct Io {
    may_spawn: bool,
}

impl Io {
    pub fn new(engine: &Engine) -> Self {
        Self { may_spawn: cfg!(feature = "parallel") && engine.threads() != Some(1) }
    }

    /// Runs the steps, with two of each buffer in `arena`. What is computed when one fails is still
    /// written.
    pub fn run(self, mut steps: Steps, mut arena: &mut [u64]) -> Result<()> {
        let mut take = |words: usize| {
            let (pages, rest) =
                std::mem::take(&mut arena).split_at_mut(words.next_multiple_of(PAGE_WORDS));
            arena = rest;
            &mut pages[..words]
        };
        let [mut inputs, mut outputs] =
            [steps.lens.input, steps.lens.output].map(|words| [take(words), take(words)]);
        if let Some(result) = self.overlapped(&mut steps, &mut inputs, &mut outputs) {
            return result;
        }
        steps.range.try_for_each(|step| {
            (steps.read)(step, inputs[0])?;
            let notes = (steps.compute)(step, inputs[0], outputs[0])?;
            (steps.write)(step, outputs[0], notes)
        })
    }

    /// Runs the steps with a reading and a writing thread. Returns `None`, with no step begun, if those
    /// cannot start.
    ///
    /// The buffers go round through channels. A thread that fails closes its channels, which ends the others.
    fn overlapped(
        self,
        steps: &mut Steps,
        inputs: &mut [&mut [u64]; 2],
        outputs: &mut [&mut [u64]; 2],
    ) -> Option<Result<()>> {
        let Steps { range, read, compute, write, .. } = steps;
        let (range, read, write) = (&*range, *read, *write);
        thread::scope(|scope| {
            let ((to_reader, unread), (from_reader, filled)) = (channel::<&mut [u64]>(), channel());
            let ((to_writer, unwritten), (from_writer, drained)) = (channel(), channel());
            for output in outputs {
                from_writer.send(&mut **output).ok()?;
            }
            let reader = self.spawn(scope, move || {
                range.clone().zip(unread).try_for_each(|(step, input)| {
                    read(step, input).map(|()| drop(from_reader.send(input)))
                })
            })?;
            let writer = self.spawn(scope, move || {
                unwritten.into_iter().try_for_each(|(step, output, notes): (_, &mut [u64], _)| {
                    write(step, output, notes).map(|()| drop(from_writer.send(output)))
                })
            })?;
            inputs.iter_mut().for_each(|input| drop(to_reader.send(input)));
            let computed =
                range.clone().zip(filled).zip(drained).try_for_each(|((step, input), output)| {
                    let notes = compute(step, input, output)?;
                    let _ = (to_reader.send(input), to_writer.send((step, output, notes)));
                    Ok(())
                });
            drop((to_reader, to_writer));
            Some(join(writer).and(join(reader)).and(computed))
        })
    }

    /// Runs `transfer` on each `len` words of `buffer`, with their number, several at once.
    pub fn scatter(
        self,
        buffer: &mut [u64],
        len: usize,
        transfer: &(dyn Fn(usize, &mut [u64]) -> Result<()> + Sync),
    ) -> Result<()> {
        let threads = QUEUE_DEPTH.min(size_of_val(buffer) / MIN_BYTES_PER_THREAD);
        let queue = Mutex::new(buffer.chunks_mut(len).enumerate());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work =
            || std::iter::from_fn(next).try_for_each(|(index, words)| transfer(index, words));
        thread::scope(|scope| {
            let helpers = Vec::from_iter((1..threads).map_while(|_| self.spawn(scope, work)));
            helpers.into_iter().fold(work(), |result, helper| result.and(join(helper)))
        })
    }

    fn spawn<'scope>(
        self,
        scope: &'scope Scope<'scope, '_>,
        work: impl FnOnce() -> Result<()> + Send + 'scope,
    ) -> Option<ScopedJoinHandle<'scope, Result<()>>> {
        let builder = thread::Builder::new().name("ntt-io".into());
        self.may_spawn.then(|| builder.spawn_scoped(scope, work).ok())?
    }
}

fn join(thread: ScopedJoinHandle<Result<()>>) -> Result<()> {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}
