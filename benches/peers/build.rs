//! Routes GMP's look at the CPU through `c_peers`, which explains why.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64") {
        println!("cargo::rustc-link-arg-bins=-Wl,--wrap=__gmpn_cpuid");
    }
}
