//! Names the library, and keeps it mapped after `dlclose`, as libgmp's calls stay bound to its hooks.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libntt_gmp.so,-z,nodelete");
    }
}
