//! What an engine keeps between calls, at sizes that no quick product reaches.

use crate::Engine;
use crate::tuning::KEPT_SCRATCH_BYTES;

/// The buffer is never touched beyond one word, so it takes only address space.
#[test]
fn more_than_the_default_is_kept_only_on_request() {
    let last_mark = |engine: &Engine| {
        let mark = |words: &mut [u64]| Ok(std::mem::replace(&mut words[0], 7));
        engine.call(|cx| cx.with_scratch(KEPT_SCRATCH_BYTES / 8 + 1, mark)).unwrap()
    };
    let (usual, generous) = (Engine::new(), Engine::new().with_kept_memory(1 << 30));
    assert_eq!([last_mark(&usual), last_mark(&usual)], [0, 0]);
    assert_eq!([last_mark(&generous), last_mark(&generous)], [0, 7]);
}
