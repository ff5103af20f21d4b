//! Names two conditions that the source tests for.

use std::env::var;

fn main() {
    let is = |name: &str, value: &str| var(name).is_ok_and(|actual| actual == value);
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(neon, unoptimized)");

    if is("CARGO_CFG_TARGET_ARCH", "aarch64")
        && is("CARGO_CFG_TARGET_ENDIAN", "little")
        && var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|features| features.contains("neon"))
    {
        println!("cargo::rustc-cfg=neon");
    }
    // Without the optimiser every inlined temporary has stack space of its own, and a kernel that
    // is unrolled in full would take megabytes of it.
    if is("OPT_LEVEL", "0") {
        println!("cargo::rustc-cfg=unoptimized");
    }
}
