//! The command, as a user runs it. Nothing here depends on how long anything takes.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;

struct Outcome {
    is_success: bool,
    out: String,
    err: String,
}

fn run_in(folder: &Path, args: &str) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ntt-bench"));
    let output =
        command.current_dir(folder).args(args.split(' ')).args(["--budget", "0"]).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(!err.contains("panicked"), "{args}: {err}");
    Outcome { is_success: output.status.success(), out, err }
}

fn run(args: &str) -> Outcome {
    run_in(tempfile::tempdir().unwrap().path(), args)
}

fn parse(text: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

fn records(args: &str) -> Vec<HashMap<String, String>> {
    let outcome = run(&format!("{args} --csv -"));
    assert!(outcome.is_success, "{args}: {}", outcome.err);
    parse(&outcome.out)
}

fn column(records: &[HashMap<String, String>], name: &str) -> String {
    Vec::from_iter(records.iter().map(|record| &*record[name])).join("; ")
}

#[test]
fn a_sweep_writes_its_table_and_every_file() {
    let folder = tempfile::tempdir().unwrap();
    let args =
        "--lengths 2^8..2^12,3072 --prime 2013265921 --csv out.csv --json out.json --plot out.svg";
    let outcome = run_in(folder.path(), args);
    for text in [
        "CPU:",
        "Caches:",
        "Back end:",
        "modulo 2013265921",
        "ns/butterfly",
        "3*2^10",
        "radix3 + radix2",
    ] {
        assert!(outcome.out.contains(text), "no {text} in {}{}", outcome.out, outcome.err);
    }
    assert!(outcome.err.contains("[6/6]"));

    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let records = parse(&read("out.csv"));
    assert_eq!(column(&records, "length"), "256; 512; 1024; 2048; 3072; 4096");
    let number = |name: &str| records[2][name].parse::<f64>().unwrap();
    assert!((number("ns") / 1024.0 / number("ns_per_term") - 1.0).abs() < 1e-3);
    assert!((number("ns") / 5120.0 / number("ns_per_butterfly") - 1.0).abs() < 1e-3);
    assert!(number("plan_ns") > 0.0 && number("spread") >= 0.0);
    let json: serde_json::Value = serde_json::from_str(&read("out.json")).unwrap();
    assert_eq!(
        (&json["records"][4]["length"], &json["records"][4]["prime"]),
        (&3072.into(), &"2013265921".into())
    );
    assert!(read("out.svg").starts_with("<svg") && read("out.svg").contains("polyline"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn variants_run_side_by_side_and_tell_what_ran() {
    let pinned = records("-l 4096 -p 40961 -b scalar -m int,double,log-table -a radix2,six-step");
    assert_eq!(column(&pinned[..2], "variant"), "int, radix2; int, six-step");
    assert_eq!(column(&pinned[4..], "ran_algorithm"), "radix2; six-step");
    assert_eq!(column(&pinned[1..5], "ran_form"), "int/Shoup; double; double; log-table");

    let products = records("product -l 300 -b scalar --method base-case,primes");
    assert_eq!(column(&products, "ran_algorithm"), "base case; radix2");
    assert_eq!(column(&products, "ran_form"), "; long/Signed on 3 primes");
    assert_eq!(column(&records("-l 1009 --bits 40"), "ran_algorithm"), "Bluestein + radix2");
}

#[test]
fn every_kind_of_work_passes_its_check() {
    let all =
        "--cyclic --negacyclic --order natural,bitrev --direction forward,inverse --batch 1,3";
    assert_eq!(records(&format!("-l 1,17,96,128 {all}")).len(), 64);
    let columns = "--batch 1,19 --layout end-to-end,columns --direction forward,inverse,extend";
    assert_eq!(records(&format!("-l 1,96,512 --bits 31,64 {columns}")).len(), 60);
    assert_eq!(records("-l 2^18 --bits 30,64 -t 1,2").len(), 4);
    assert_eq!(records("convolution -l 1,100,256 --modulus 2,10^9+7,2^64-59").len(), 9);
    assert_eq!(records("convolution -l 1,100,256 --bits 20,50 --cyclic --negacyclic").len(), 12);
    assert_eq!(column(&records("product -l 1,64..128 --steps 2"), "length"), "1; 64; 96; 128");
}

#[test]
fn at_least_names_the_fastest_candidate() {
    let outcome = run("--at-least 3000 -p 2013265921 --csv -");
    let records = parse(&outcome.out);
    assert_eq!(column(&records, "length"), "3072; 3840; 4096");
    let ns = |record: &&HashMap<String, String>| record["ns"].parse::<f64>().unwrap();
    let best = records.iter().min_by(|a, b| ns(a).total_cmp(&ns(b))).unwrap();
    assert!(
        outcome.err.contains(&format!("is length {} modulo 2013265921", best["length"])),
        "{}",
        outcome.err
    );
    assert!(run("--at-least 100").out.contains("Goldilocks"));
}

#[test]
fn refusals_name_the_cause_and_the_nearest_length() {
    let cases = [
        (
            "-l 256,3072 -p 998244353",
            "length 3072: 998244353 has no root of unity of order 3072; the nearest lengths that work are 2176 and 3584",
        ),
        ("-l 256 -p 3329 --negacyclic", "order 512; the nearest lengths that work are 208 and 416"),
        ("-l 2^20 -m log-table", "no prime of 16 bits"),
        ("--at-least 4000 -p 3329", "the nearest length that works is 3328"),
        ("-l 2^50 --bits 64", "MiB are free; the nearest length that works is"),
        ("product -l 2^62", "MiB are free; the nearest length that works is"),
        ("convolution -l 2^64-1 --bits 30", "the nearest length that works is"),
        ("-l 16 --batch 2^62", "no length works"),
        ("-p 1001", "1001 is not a prime"),
        ("-p 0", "0 is not a prime"),
        ("convolution -p 1", "at least 2"),
        ("-p 998244353 -m log-table", "998244353"),
        ("--bits 40 -m int", "--bits 40"),
        ("product -p 17", "--prime does not apply to a product"),
        ("-l 0", "at least 1"),
        ("-l 2^x", "'2^x' is not a whole number"),
        ("-m float", "log-table"),
        ("-l 16 --csv missing/out.csv", "cannot write missing/out.csv"),
        ("-l 16 --csv out --json out", "two outputs"),
        ("-l 16 --baseline missing.csv", "cannot read the baseline missing.csv"),
    ];
    for (args, message) in cases {
        let outcome = run(args);
        assert!(!outcome.is_success && outcome.err.contains(message), "{args}: {}", outcome.err);
        assert!(!outcome.err.contains("timing"), "{args} was refused late");
    }
}

#[test]
fn a_variant_is_left_out_where_only_others_can_run() {
    let outcome = run("-l 2^13..2^14 -m int,log-table");
    assert!(
        outcome.is_success && outcome.out.contains("Left out length 16384 (log-table)"),
        "{}",
        outcome.out
    );
    assert_eq!(column(&records("-p 257"), "length"), "16; 32; 64; 128; 256");
}

#[test]
fn a_baseline_shows_what_exceeds_the_noise() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str| run_in(folder.path(), &format!("-p 257 {args}"));
    // Times that no machine has, and a spread that covers any.
    let rows = ["16,1e-3,0", "32,1e12,0", "64,1,1e12"]
        .map(|row| format!("{row},transform,257,cyclic,bit-reversed,forward,1\r\n"));
    let text = format!(
        "\u{feff}length,ns,spread,work,prime,wrap,order,direction,batch\r\n{}",
        rows.concat()
    );
    let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [text.as_bytes(), &utf16] {
        fs::write(folder.path().join("old"), bytes).unwrap();
        let out = run("-l 16..128 --baseline old").out;
        let verdicts = out.lines().filter_map(|line| {
            ["SLOWER", "FASTER", "% noise"].into_iter().find(|word| line.contains(word))
        });
        assert_eq!(Vec::from_iter(verdicts), ["SLOWER", "FASTER", "% noise"], "{out}");
        assert!(out.contains("Of 3 cases in the baseline, 1 are faster and 1 slower"));
    }
    assert!(run("-l 256 --baseline old").err.contains("has no case of this run"));

    assert!(run("-l 16 --json old").is_success);
    assert!(run("-l 16 --baseline old --csv old").out.contains("Of 1 cases"));
    assert!(run("-l 16 --baseline old").out.contains("Of 1 cases"));
    fs::write(folder.path().join("old"), "a,b\n1,2\n").unwrap();
    assert!(run("-l 16 --baseline old").err.contains("not a file that --csv or --json wrote"));
}
