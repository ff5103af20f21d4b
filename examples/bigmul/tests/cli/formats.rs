//! Files as people save them.

use crate::support::{Folder, random_digits, utf16};

fn encodings(text: &str) -> [Vec<u8>; 6] {
    let marked = format!("\u{feff}{text}");
    [
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        marked.into(),
        text.into(),
    ]
}

#[track_caller]
fn assert_reads(text: &str, flags: &[&str], expected: &str) {
    for bytes in encodings(text) {
        Folder::new().with("n", bytes).run(&[&["@n"], flags].concat()).prints(expected);
    }
}

fn split(digits: &str, width: usize, separator: &str) -> String {
    let pieces = digits.as_bytes().chunks(width);
    Vec::from_iter(pieces.map(|piece| str::from_utf8(piece).unwrap())).join(separator)
}

#[test]
fn every_spelling_in_every_encoding() {
    for text in [
        "1234567",
        "1234567\r\n",
        "1234567\r",
        "\r\n\n \t1234567\u{a0} \n \n",
        "+0001234567",
        "0x12d687",
        "0X0012D687",
        "0x_12_d687",
        "1_23_4567",
        "1,234,567",
        "0,001,234,567",
        "\"1,234,567\"\r\n",
        "1 234 567 ",
        "1\u{a0}234\u{202f}567",
        "1234\\\n567\n",
        "1,2\\\r\n34,\\\r\n567",
        "\u{202d}1,234,567\u{202c}",
    ] {
        assert_reads(text, &[], "1234567");
    }
    for minus in ["-", "\u{2212}", "\u{2013}"] {
        assert_reads(&format!("{minus}12"), &[], "-12");
    }
    assert_reads("7", &[], "7");
}

#[test]
fn no_break_spaces_from_a_legacy_code_page() {
    Folder::new().with("n", b"1\xa0234\xa0567\r\n").run(&["@n"]).prints(1234567);
}

#[test]
fn join_lines_reads_several_lines_as_one_number() {
    for text in ["12\n345\r\n\r\n  67\n", "1 234\n567", "1,234,\n567", "1,2\n34,567", "0x12\nd687"]
    {
        assert_reads(text, &["--join-lines"], "1234567");
    }
}

#[test]
fn long_files_cross_chunk_boundaries() {
    let digits = random_digits(150_000, 3);
    assert_reads(&format!("{}{digits}", "0".repeat(70_000)), &[], &digits);
    assert_reads(&split(&digits, 68, "\\\r\n"), &[], &digits);
    assert_reads(&split(&digits, 80, "\r\n"), &["--join-lines"], &digits);
    // Six bytes a group: the shifts put every byte of a group at the end of a chunk.
    for shift in 0..6 {
        let text = " ".repeat(shift) + &split(&digits, 3, "\u{202f}");
        Folder::new().with("n", text).run(&["@n"]).prints(&digits);
    }
}
