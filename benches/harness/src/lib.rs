//! What this project's benchmarks share: `ntt-bench`, the race against other libraries, the criterion
//! benches, and the figures of the docs. Nothing here depends on `ntt`, so its checks are independent.

pub mod checks;
mod contestant;
pub mod cpu;
pub mod operands;
pub mod plot;
mod race;
pub mod table;

pub use contestant::{Contestant, seconds_per_call};
pub use race::{Schedule, Timing, race};
