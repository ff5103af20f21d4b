//! Helpers that this project's bindings and commands share with the library. They are no part of the
//! API, and may change in any release.

pub use crate::error::MAX_LEN;
pub use crate::kernel::limbs::{bit_len, byte_len, trimmed};
#[cfg(feature = "parallel")]
pub use crate::runtime::global_pool;
pub use crate::runtime::memory::{
    check_headroom, has_room_for_a_thread, process_cap, with_capacity, zeroed,
};
pub use crate::runtime::{Trace, TracedWork, default_kept_bytes};
pub use crate::transform::is_smooth;
pub use crate::tuning::MAX_ODD_PART;

/// `engine`, with its calls and those of its plans open to `trace`.
pub fn traced(mut engine: crate::Engine, trace: std::sync::Arc<Trace>) -> crate::Engine {
    engine.settings.trace = Some(trace);
    engine
}

/// Replacing and syncing files.
pub mod files {
    pub use crate::storage::file::{
        CAN_EVICT, Destination, Draft, Durability, is_in_memory, sync_data,
    };
}
