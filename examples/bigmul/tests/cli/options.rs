//! The flags.

use crate::support::{BIGMUL, Folder, Run, big, random_digits, run};

#[test]
fn help_and_version() {
    assert!(run(&["--help"]).stdout.contains("@FILE"));
    run(&["--version"]).prints(concat!("bigmul ", env!("CARGO_PKG_VERSION")));
}

#[test]
fn every_multiplier_and_algorithm_gives_the_product() {
    let (a, b) = (random_digits(40_000, 4), random_digits(30_000, 5));
    let product = (big(&a) * big(&b)).to_string();
    let folder = Folder::new().with("a", a).with("b", b);
    for multiplier in ["auto", "int", "double", "log-table"] {
        for algorithm in ["auto", "radix2", "six-step"] {
            let pins = ["--multiplier", multiplier, "--algorithm", algorithm];
            let run = folder.run(&[&pins[..], &["--stats", "@a", "@b"]].concat());
            run.prints(&product);
            assert_eq!(stat(&run, "multiplier"), multiplier);
            assert!(algorithm == "auto" || stat(&run, "algorithm") == algorithm);
        }
    }
}

#[test]
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
fn every_method_runs_when_it_is_pinned() {
    let (a, b) = (random_digits(20_000, 4), random_digits(15_000, 5));
    for method in ["base-case", "floating-point", "primes"] {
        let run = run(&["--method", method, "--stats", &a, &b]);
        run.prints(big(&a) * big(&b));
        assert_eq!(stat(&run, "method"), method);
    }
}

fn stat<'a>(run: &'a Run, name: &str) -> &'a str {
    let value = |line: &'a str| line.strip_prefix(name)?.strip_prefix(':');
    run.stderr.lines().find_map(value).unwrap_or_default().trim()
}

#[test]
fn stats_describe_the_work() {
    let run = run(&["--random", "50000", "--stats", "--threads", "3"]);
    assert_eq!(stat(&run, "threads"), "3");
    assert_eq!(stat(&run, "operands"), "50000 x 50000 decimal digits");
    assert!(stat(&run, "primes").split(", ").all(|prime| prime.parse::<u64>().is_ok()));
    assert!(stat(&run, "length").parse::<usize>().is_ok());
    assert!(stat(&run, "multiplying").ends_with(" ms"));
    assert_ne!(stat(&run, "back end"), "");
    assert_eq!(stat(&run, "converting"), "", "decimal must stay decimal");
}

#[test]
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
fn stats_name_the_floating_point_transform() {
    let folder = Folder::new().with("a", [7; 20_000]);
    let args = ["--raw", "--stats", "@a", "@a", "-o", "p"];
    let run = Run::of(folder.command(BIGMUL).args(args).env("NTT_BACKEND", "scalar"));
    assert_eq!(stat(&run, "algorithm"), "floating-point transform");
}

#[test]
fn random_products_repeat_on_any_thread_count() {
    let first = run(&["--random", "60000", "--threads", "1", "--verify"]);
    let product = first.stdout.trim_end();
    assert!(matches!(product.len(), 119_999 | 120_000));
    assert!(first.stderr.contains("verified"));
    run(&["--random", "60000", "--threads", "4"]).prints(product);
}

#[test]
fn an_unknown_back_end_is_an_error() {
    let folder = Folder::new().with("a", random_digits(20_000, 6));
    Run::of(folder.command(BIGMUL).args(["@a", "@a"]).env("NTT_BACKEND", "abacus"))
        .fails(1, "NTT_BACKEND");
}

#[test]
fn output_may_be_an_input() {
    let folder = Folder::new().with("a", "000000000012\n");
    folder.run(&["@a", "@a", "-o", "a"]).is_silent();
    assert_eq!(folder.read("a"), "144\n");
    folder.feed(&["--output=a"], "@a 2\n@a 3\n").is_silent();
    assert_eq!(folder.read("a"), "288\n432\n");
    assert_eq!(folder.file_count(), 1);
}

#[test]
fn the_null_device_is_an_output() {
    let folder = Folder::new();
    for name in if cfg!(windows) { &["NUL", "nul", r"\\.\NUL"][..] } else { &["/dev/null"] } {
        folder.run(&["6", "7", "-o", name]).is_silent();
    }
    assert_eq!(folder.file_count(), 0);
}

#[test]
fn a_failure_leaves_the_output_as_it_was() {
    let folder = Folder::new().with("old", "kept");
    for name in ["old", "new"] {
        folder.run(&["2", "x", "-o", name]).fails(1, "operand 2");
        folder.feed(&["-o", name], "2 3\nx\n").fails(1, "line 2");
    }
    folder.run(&["2", "-o", "missing/new"]).fails(1, "cannot write missing/new");
    folder.run(&["2", "-o", "."]).fails(1, "cannot write .");
    assert_eq!((&*folder.read("old"), folder.file_count()), ("kept", 1));
}
