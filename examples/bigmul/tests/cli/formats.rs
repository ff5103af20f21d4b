//! Files as people save them.

use crate::support::{Folder, big, random_digits, utf16};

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

#[test]
fn equal_groups_as_constants_are_published() {
    assert_reads("1415926535 8979323846 2643383279\n", &[], "141592653589793238462643383279");
    assert_reads("3 14159 26535 897", &[], "31415926535897");
    assert_reads("14159 26535", &["--join-lines"], "1415926535");
    for (len, width) in [(1000, 10), (1003, 10), (1000, 5), (1051, 5)] {
        let digits = random_digits(len, 4);
        let lines = split(&digits, 50, "\n");
        let lines = Vec::from_iter(lines.lines().map(|line| split(line, width, " ")));
        assert_reads(&lines.join(" \r\n\r\n  "), &["--join-lines"], &digits);
    }
}

#[test]
fn commas_wrapped_at_any_column() {
    let digits = random_digits(100, 5);
    let grouped = format!("{},{}", &digits[..1], split(&digits[1..], 3, ","));
    for column in 1..=20 {
        let folder = Folder::new().with("n", split(&grouped, column, "\n"));
        folder.run(&["--join-lines", "@n"]).prints(&digits);
    }
}

#[test]
fn hexadecimal_in_words_or_bytes() {
    let expected = big("340282366920938463459412134012547547700").to_str_radix(16);
    let decimal = big("340282366920938463459412134012547547700").to_string();
    for (width, separator) in [(8, " "), (4, " "), (2, " "), (2, ":")] {
        let [top, bottom] =
            [&expected[..16], &expected[16..]].map(|half| split(half, width, separator));
        assert_reads(&format!("0x{top}{separator}{bottom}"), &[], &decimal);
        let block = format!("0x\n    {top}{separator}\n    {}\n", bottom.to_uppercase());
        assert_reads(&block, &["--join-lines"], &decimal);
    }
    assert_reads("0xFFFFFFFF C90FDAA2", &["--hex"], "0xffffffffc90fdaa2");
    assert_reads("0x1FF FFFFFFFF C90FDAA2", &["--hex"], "0x1ffffffffffc90fdaa2");
    assert_reads("0x00:c3:5a:", &["--hex"], "0xc35a");
}

#[test]
fn invisible_marks_are_skipped() {
    for mark in [
        '\u{ad}', '\u{61c}', '\u{200b}', '\u{200d}', '\u{200f}', '\u{2060}', '\u{2069}', '\u{fe0f}',
    ] {
        let text = "~-~1~,~23~4~\n~".replace('~', mark.encode_utf8(&mut [0; 4]));
        Folder::new().with("n", &text).run(&["@n"]).prints(-1234);
        Folder::new().feed(&[], &text).prints(-1234);
    }
}

#[test]
fn a_dash_is_standard_input() {
    Folder::new().with("-", "5").feed(&["@-", "7", "@./-"], "1 000\n").prints(35_000);
    Folder::new().feed(&["@-", "@-"], "6").fails(1, "only once");
    Folder::new().feed(&[], "2 @-").fails(1, "only once");
}
