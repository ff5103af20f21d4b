//! The C interface. `include/ntt.h` documents each function.
//!
//! # Safety
//!
//! Every exported function has one contract: a pointer that is not null points to as many items as
//! the header says, and no other thread writes them, or reads an output, during the call.

#![allow(unsafe_code, reason = "this crate is a foreign boundary")]

mod buffers;
mod convolution;
mod engine;
mod failure;
mod integers;
mod number_theory;
mod plan;
mod status;
mod text;
