//! What is ambiguous or no integer is refused with its place and cause.

use crate::support::{Folder, run, utf16};

#[test]
fn files_are_refused_with_line_column_and_cause() {
    for (text, line, column, cause) in [
        ("", 1, 1, "empty"),
        (" \r\n\n", 1, 1, "empty"),
        ("-\n", 1, 2, "expected a digit"),
        ("0x", 1, 3, "expected a digit"),
        ("--5", 1, 2, "one sign"),
        ("5-", 1, 2, "at its front"),
        ("12.5", 1, 3, "fraction"),
        ("1.234.567", 1, 2, "no points"),
        ("1.23457E+12", 1, 2, "scientific notation"),
        ("1E+12", 1, 2, "exponent"),
        ("12,5", 1, 3, "decimal comma"),
        ("0,125", 1, 2, "decimal comma"),
        ("1234,567", 1, 5, "decimal comma"),
        ("1,2345", 1, 2, "decimal comma"),
        ("12,34,567", 1, 3, "decimal comma"),
        ("1 234,567", 1, 6, "decimal mark"),
        ("12 34", 1, 3, "two numbers"),
        ("123  456", 1, 6, "second number"),
        ("123\t456", 1, 5, "second number"),
        ("123, 456", 1, 6, "second number"),
        ("123,", 1, 4, "between two digits"),
        ("1__2", 1, 2, "between two digits"),
        ("0x1 234", 1, 4, "hexadecimal"),
        ("0x1g", 1, 4, "'g' is not a digit"),
        ("12ab", 1, 3, "needs 0x"),
        ("FFFFFFFF C90FDAA2", 1, 1, "looks hexadecimal"),
        ("  29024408 8A67CC74\n  020BBEA6", 1, 13, "looks hexadecimal"),
        ("00:c3:5a:", 1, 3, "looks hexadecimal"),
        ("1e5", 1, 2, "exponent"),
        ("12345 67890", 1, 6, "two numbers"),
        ("1234567890 12", 1, 11, "two numbers"),
        ("0x10 25", 1, 5, "two numbers"),
        ("0x00:c3:5", 1, 8, "equal bytes"),
        ("1,2O4", 1, 4, "'O' is not a digit"),
        ("\r\n\r\n\u{2212}12\u{663}", 3, 4, "'\u{663}' is not a digit"),
        ("Result\n123", 1, 1, "title"),
        ("123\r\n456\r\n", 2, 1, "--join-lines"),
        ("1\\\n2\n\n3", 4, 1, "--join-lines"),
        ("123\\\n", 1, 4, "more digits"),
        ("12\\3", 1, 3, "end its line"),
        ("\"12", 1, 1, "not closed"),
        ("12\x1b[2J", 1, 3, "'\\u{1b}'"),
        ("12\u{202e}", 1, 3, "'\\u{202e}'"),
        ("12\0", 1, 3, "'\\0'"),
    ] {
        for bytes in [text.into(), utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)] {
            let run = Folder::new().with("n.txt", bytes).run(&["2", "@n.txt"]);
            run.fails(1, &format!("n.txt: line {line}, column {column}: "));
            run.fails(1, cause);
        }
    }
}

#[test]
fn broken_encodings() {
    for bytes in [&b"12\xff3"[..], b"12\xe2\x88", b"\xff\xfe1\x002\x003"] {
        Folder::new().with("n", bytes).run(&["@n"]).fails(1, "column 3: these bytes are not valid");
    }
}

#[test]
fn a_stray_is_found_anywhere_in_a_long_run() {
    for offset in [63, 64, 65, 65_535, 65_536, 200_000] {
        // The neighbours of the digits in ASCII.
        for stray in ['/', ':'] {
            let text = format!("{}{stray}{}", "7".repeat(offset), "7".repeat(200));
            let place = format!("column {}: '{stray}'", offset + 1);
            Folder::new().with("n", text).run(&["@n"]).fails(1, &place);
        }
    }
}

#[test]
fn join_lines_excuses_nothing_else() {
    for text in ["12\n-34", "12 34\n56", "1,234\n5", "12\n3.4"] {
        Folder::new().with("n", text).run(&["--join-lines", "@n"]).fails(1, "n: line");
    }
}

#[test]
fn a_table_is_not_one_number() {
    for text in [
        "1 2 3\n4 5 6",
        "1999 2000 2001\n2002 2003 2004",
        "12345 678 12345\n12345 67890 12345",
        "12345\t67890\t12345\n12345\t67890\t12345",
        "12345  67890  12345\n12345  67890  12345",
        "12345,67890,12345\n12345,67890,12345",
        "0x12345678 0x9abcdef0\n0x12345678 0x9abcdef0",
    ] {
        Folder::new().with("n", text).run(&["--join-lines", "@n"]).fails(1, "n: line 1");
    }
}

#[test]
fn bad_operands() {
    run(&["2", "-1.5"]).fails(1, "operand 2 \"-1.5\": line 1, column 3");
    run(&["", "2"]).fails(1, "empty");
    run(&["@"]).fails(1, "file name");
    run(&["@missing\x1b"]).fails(1, "cannot read missing\\u{1b}");
    run(&["@."]).fails(1, "cannot read .");
    Folder::new().with("a.txt", "1").run(&["a.txt"]).fails(1, "write @a.txt");
    Folder::new().feed(&[], "@".repeat(5000)).fails(1, "longer than 4096");
    Folder::new().feed(&[], "3-4").fails(1, "column 2");
}

#[test]
fn bad_options() {
    run(&["--frob\x1b"]).fails(2, "--frob\\u{1b}");
    run(&["2", "-o"]).fails(2, "--output");
    run(&["--threads", "0", "2"]).fails(2, "1..=1024");
    run(&["--threads", "-1", "2"]).fails(2, "1..=1024");
    run(&["--multiplier", "long", "2"]).fails(2, "log-table");
    run(&["--random", "0"]).fails(2, "--random");
    run(&["--random", "5", "2"]).fails(2, "--random");
    run(&["--random", &usize::MAX.to_string()]).fails(1, "out of memory");
}
