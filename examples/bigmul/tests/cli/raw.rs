//! `--raw` in RAM.

use crate::support::{Folder, random_bytes, raw_product};

#[test]
fn bytes_of_any_length_multiply() {
    let padded = [&[7][..], &[0; 20]].concat();
    let mut operands = vec![vec![], vec![0], vec![1], padded, vec![0xff; 8], vec![0xff; 4001]];
    operands.extend([7, 9, 65_536, 65_537].map(|len| random_bytes(len, 1)));
    for (index, a) in operands.iter().enumerate() {
        for b in &operands[index..] {
            let folder = Folder::new().with("a", a);
            let run = folder.feed(&["--raw", "@a", "@-", "-o", "out", "--verify"], b);
            assert_eq!(run.code, Some(0), "{}", run.stderr);
            assert!(folder.bytes("out") == raw_product(&[a, b]));
        }
    }
}

#[test]
fn any_number_of_factors_to_any_output() {
    let folder = Folder::new().with("a", [3]).with("b", [11, 0]);
    assert_eq!(folder.run(&["--raw", "@b", "@a", "@a"]).stdout, "c");
    let run = folder.run(&["--raw", "@b", "--stats"]);
    assert!(run.stdout == "\x0b" && run.stderr.contains(" 1 bytes"));
    folder.run(&["--raw", "@a", "@a", "-o", "a"]).is_silent();
    assert_eq!(folder.bytes("a"), [9]);
}

#[test]
fn misuse_is_refused() {
    let folder = Folder::new().with("a", [3]);
    folder.run(&["--raw", "@a", "7"]).fails(1, "operand 2 \"7\" is not a file");
    folder.run(&["--raw", "@a", "@missing"]).fails(1, "cannot read missing");
    folder.run(&["--raw", "@a", "@."]).fails(1, "cannot read .");
    folder.run(&["--raw", "@-", "@-"]).fails(1, "only once");
    folder.run(&["--raw"]).fails(2, "OPERAND");
    folder.run(&["--raw", "--hex", "@a"]).fails(2, "cannot be used with");
}
