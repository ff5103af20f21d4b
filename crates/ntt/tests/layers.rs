//! Imports point one way, from the API down to the runtime.

use std::fs;
use std::path::Path;

/// Each may use those after it. Whatever is not listed is the API.
const LAYERS: [&str; 10] = [
    "fourier",
    "product",
    "crt",
    "transform",
    "storage",
    "kernel",
    "runtime",
    "tuning",
    "error",
    "options",
];

fn check(path: &Path, allowed: &[&str]) {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .for_each(|entry| check(&entry.unwrap().path(), allowed));
    }
    let source = fs::read_to_string(path).unwrap();
    for line in source.lines().filter(|line| !line.trim_start().starts_with("//")) {
        for used in line.split("crate::").skip(1) {
            assert!(
                allowed.iter().any(|layer| used.starts_with(layer)),
                "{}: {line}",
                path.display()
            );
        }
    }
}

#[test]
fn no_layer_uses_one_above_it() {
    // The last two are plain types that name each other.
    for (index, layer) in LAYERS[..LAYERS.len() - 1].iter().enumerate() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer);
        check(
            &if folder.is_dir() { folder } else { folder.with_extension("rs") },
            &LAYERS[index..],
        );
    }
}
