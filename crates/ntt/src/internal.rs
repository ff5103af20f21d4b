//! Helpers that this project's bindings and commands share with the library. They are no part of the
//! API, and may change in any release.

pub use crate::error::MAX_LEN;
pub use crate::kernel::limbs::{bit_len, byte_len, trimmed};
pub use crate::runtime::default_kept_bytes;
#[cfg(feature = "parallel")]
pub use crate::runtime::global_pool;
pub use crate::runtime::memory::{
    check_headroom, has_room_for_a_thread, process_cap, with_capacity, zeroed,
};

/// Replacing and syncing files.
pub mod files {
    pub use crate::storage::file::{
        CAN_EVICT, Destination, Draft, Durability, is_in_memory, sync_data,
    };
}
