//! Imports point one way, from the API down to the runtime, so the modules form no circle.

use std::fs;
use std::path::Path;

/// Every module of the crate. Each may use only itself and those after it.
const LAYERS: [&str; 21] = [
    "tests",
    "internal",
    "num_bigint",
    "disk",
    "plan",
    "polynomial",
    "convolution",
    "bigint",
    "stages",
    "strategy",
    "engine",
    "product",
    "crt",
    "transform",
    "storage",
    "kernel",
    "runtime",
    "tuning",
    "names",
    "error",
    "options",
];

/// The module that a name at the crate's root stands for.
fn module_of(name: &str) -> &str {
    match name {
        "Plan" | "find_primes" => "plan",
        "Strategy" => "strategy",
        "Engine" => "engine",
        "Word" => "kernel",
        "Error" | "Result" => "error",
        "Algorithm" | "Backend" | "Method" | "Multiplier" => "options",
        module => module,
    }
}

/// The names that follow `crate::` in the code of a file, alone or in braces.
fn names_used(source: &str) -> Vec<String> {
    let code =
        String::from_iter(source.lines().filter(|line| !line.trim_start().starts_with("//")));
    let first_name = |path: &str| {
        String::from_iter(
            path.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_'),
        )
    };
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => Vec::from_iter(list[..list.find('}').unwrap()].split(',')),
        None => vec![rest],
    });
    paths.map(first_name).filter(|name| !name.is_empty()).collect()
}

fn check(path: &Path, allowed: &[&str]) {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .for_each(|entry| check(&entry.unwrap().path(), allowed));
    }
    for name in names_used(&fs::read_to_string(path).unwrap()) {
        assert!(allowed.contains(&module_of(&name)), "{} uses {name}", path.display());
    }
}

#[test]
fn no_layer_uses_one_above_it() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if name != "lib" {
            let index = LAYERS.iter().position(|&layer| layer == name);
            check(&path, &LAYERS[index.unwrap_or_else(|| panic!("{name} is in no layer"))..]);
        }
    }
}
