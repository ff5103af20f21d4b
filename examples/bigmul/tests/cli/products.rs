//! Operands in, products out.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use num_bigint::BigInt;

use crate::support::{BIGMUL, Folder, big, random_digits, run};

#[test]
fn signs_and_zeros() {
    run(&["-3", "4"]).prints(-12);
    run(&["-3", "-0x1f", "+2"]).prints(186);
    run(&["-0"]).prints(0);
    run(&["-5", "000"]).prints(0);
    run(&["-0x0", "5"]).prints(0);
    run(&["--hex", "-0", "5"]).prints("0x0");
    run(&["-007"]).prints(-7);
}

#[test]
fn negative_operands_go_anywhere_among_the_flags() {
    run(&["-0x1f", "--hex", "-1,000", "--threads", "1", "-1_0"]).prints("-0x4baf0");
    run(&["--threads=2", "-3", "-o", "-", "5", "--verify"]).prints(-15);
    run(&["2", "--", "-3"]).prints(-6);
}

#[test]
fn every_mix_of_radixes_matches_the_oracle() {
    for (a_len, b_len) in [(1, 1), (19, 20), (700, 3), (9_000, 9_000), (70_000, 5_000)] {
        let pairs = [
            (random_digits(a_len, 1), random_digits(b_len, 2)),
            ("9".repeat(a_len), "9".repeat(b_len)),
            (format!("1{}", "0".repeat(a_len)), format!("1{}1", "0".repeat(b_len))),
        ];
        for (a, b) in pairs {
            let (a, b) = (big(&a), -big(&b));
            let product = &a * &b;
            let (decimal, hex) = (product.to_string(), format!("{product:#x}"));
            let folder = Folder::new()
                .with("a", a.to_string())
                .with("b", b.to_string())
                .with("ax", format!("{a:#x}"))
                .with("bx", format!("{b:#X}"));
            for [a, b] in [["@a", "@b"], ["@ax", "@b"], ["@ax", "@bx"]] {
                folder.run(&[a, b, "--verify"]).prints(&decimal);
                folder.run(&[a, b, "--verify", "--hex"]).prints(&hex);
            }
        }
    }
}

#[test]
fn many_operands_make_a_factorial() {
    let factors: Vec<String> = (1..=3000).map(|i| i.to_string()).collect();
    let factorial: BigInt = (1..=3000).map(BigInt::from).product();
    run(&Vec::from_iter(factors.iter().map(String::as_str))).prints(&factorial);
    Folder::new().feed(&["--hex"], factors.join(" ")).prints(format!("{factorial:#x}"));
}

#[test]
fn each_line_of_standard_input_is_one_product() {
    let folder = Folder::new().with("a", "1 000\n");
    let lines = "\u{feff}2 3\r\n\r\n -4\t0x10  1,000 \n123 456\n@a 7\n12\\\n34 2\n9";
    folder.feed(&[], lines).prints("6\n-64000\n56088\n7000\n2468\n9");
    folder.feed(&[], "").is_silent();
}

#[test]
fn a_bad_line_stops_the_products_there() {
    let run = Folder::new().feed(&[], "2 3\n4 5x\n6 7\n");
    assert_eq!((run.code, &*run.stdout), (Some(1), "6\n"));
    assert!(run.stderr.contains("standard input: line 2, column 4"));
}

#[test]
fn a_line_is_answered_before_the_next_is_sent() {
    let folder = Folder::new();
    let mut command = folder.command(BIGMUL);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (question, answer) in [("7", "7"), ("6 7", "42")] {
        writeln!(child.stdin.as_ref().unwrap(), "{question}").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    assert!(child.wait().unwrap().success());
}
