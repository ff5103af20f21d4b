//! What an engine keeps between calls, at sizes that no quick product reaches.

use crate::Engine;
use crate::tuning::KEPT_SCRATCH_BYTES;

/// The buffers are never touched beyond two words, so they take only address space.
#[test]
fn more_than_the_default_is_kept_only_on_request() {
    // What the first and the last word held, of a second loan of this size.
    let marks = |engine: Engine, bytes: usize| {
        let mark =
            |words: &mut [u64]| Ok([0, bytes / 8 - 1].map(|i| std::mem::replace(&mut words[i], 7)));
        [(); 2].map(|()| engine.call(|cx| cx.with_scratch(bytes / 8, mark)).unwrap())[1]
    };
    let (over, start_is_kept) = (KEPT_SCRATCH_BYTES + (64 << 20), cfg!(target_os = "linux"));
    assert_eq!(marks(Engine::new(), over), [7 * u64::from(start_is_kept), 0]);
    assert_eq!(marks(Engine::new().with_kept_memory(KEPT_SCRATCH_BYTES), over), [0, 0]);
    assert_eq!(marks(Engine::new().with_kept_memory(1 << 30), over), [7, 7]);
}
