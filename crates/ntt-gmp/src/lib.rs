//! Takes over GMP's large operations in a program that preloads this library, or links it ahead of
//! libgmp. `docs/gmp.md` is the manual.
//!
//! A *hook* is a function with the name of one of GMP's, which the dynamic linker therefore finds
//! first, also for GMP's calls to itself. GMP's own function is the hook's *original*.

#![cfg(all(target_os = "linux", target_pointer_width = "64"))]
#![allow(unsafe_code, reason = "this crate is a foreign boundary")]

mod exports;
mod hook;
mod host;
mod loader;
mod report;
mod routines;
mod settings;
mod thresholds;

// SAFETY: the loader calls each entry of this section as a C function, when it loads the library.
#[used]
#[unsafe(link_section = ".init_array")]
static ON_LOAD: extern "C" fn() = on_load;

extern "C" fn on_load() {
    if settings::SETTINGS.reports {
        report::schedule();
    }
}
