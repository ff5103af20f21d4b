//! The grammar of a number: a sign, a prefix, then runs of digits with gaps between them.

use super::groups::Groups;
use super::text::Text;
use super::{Digits, Fault, Position};
use crate::error::Result;
use crate::number::{Number, Radix};

#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    /// One of several on a line: a space, tab or line end closes it.
    Word,
    /// Alone in its text, on one line unless a backslash continues it.
    Alone,
    /// Alone in its text, on any number of lines.
    Joined,
}

pub fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

pub fn ends_word(c: char) -> bool {
    matches!(c, ' ' | '\t') || is_line_end(c)
}

/// White space within a line, or an invisible mark.
pub fn is_blank(c: char) -> bool {
    is_invisible(c) || (c.is_whitespace() && !is_line_end(c))
}

/// What comes along unseen when text is pasted: Unicode's default ignorable characters. The
/// right-to-left override is left out, since it shows digits in the wrong order.
fn is_invisible(c: char) -> bool {
    matches!(c,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{115f}' | '\u{1160}' | '\u{17b4}' | '\u{17b5}'
        | '\u{180b}'..='\u{180f}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202d}'
        | '\u{2060}'..='\u{206f}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{ffa0}'
        | '\u{e0000}'..='\u{e0fff}')
}

/// The plain, no-break, figure, thin and narrow no-break spaces.
fn is_group_space(c: char) -> bool {
    matches!(c, ' ' | '\u{a0}' | '\u{2007}' | '\u{2009}' | '\u{202f}')
}

/// Reads a text that holds one number and nothing else.
pub fn whole<D: Digits>(text: &mut Text, join_lines: bool, digits: D) -> Result<Number<D>> {
    let padding = |c| is_blank(c) || is_line_end(c);
    let start = text.position;
    text.skip_while(padding)?;
    if text.peek()?.is_none() {
        return Err(text.refuse_at(start, Fault::Empty));
    }
    // Spreadsheets quote a cell that has commas in it.
    let opening = text.position;
    let quoted = text.next_if(|c| c == '"')?.is_some();
    let number = number(text, if join_lines { Spacing::Joined } else { Spacing::Alone }, digits)?;
    if quoted && text.next_if(|c| c == '"')?.is_none() {
        expect_end(text, |_| false)?;
        return Err(text.refuse_at(opening, Fault::OpenQuote));
    }
    text.skip_while(padding)?;
    expect_end(text, |_| false)?;
    Ok(number)
}

/// The radix of a text that holds one number, from its start alone.
pub fn radix(text: &mut Text) -> Result<Radix> {
    text.skip_while(|c| is_blank(c) || is_line_end(c) || c == '"')?;
    Ok(head(text, Spacing::Alone)?.radix)
}

/// Refuses anything but the end of the text or a `terminator`.
pub fn expect_end(text: &mut Text, terminator: fn(char) -> bool) -> Result<()> {
    let at = text.position;
    let fault = match text.next_if(|c| !terminator(c))? {
        None => return Ok(()),
        Some('0'..='9') => Fault::SecondNumber,
        Some(c @ ('e' | 'E')) if text.peek()?.is_some_and(starts_number) => Fault::Exponent(c),
        Some(c) => Fault::unexpected(c),
    };
    Err(text.refuse_at(at, fault))
}

fn starts_number(c: char) -> bool {
    matches!(c, '0'..='9' | '+' | '-')
}

/// Reads the sign and the prefix. The digits are those that this takes: 1 for a leading zero, or 0.
fn head(text: &mut Text, spacing: Spacing) -> Result<Number<u64>> {
    text.skip_while(is_invisible)?;
    // Typesetting gives a true minus, and word processors an en dash.
    let sign = text.next_if(|c| matches!(c, '+' | '-' | '\u{2212}' | '\u{2013}'))?;
    text.skip_while(is_invisible)?;
    refuse_bare_hex(text, spacing)?;
    if let Some(c) = text.peek()?.filter(|&c| sign.is_none() && (c.is_alphabetic() || c == '#')) {
        return Err(text.refuse(Fault::Title(c)));
    }
    let zero = text.next_if(|c| c == '0')?.is_some();
    let hex = zero && text.next_if(|c| matches!(c, 'x' | 'X'))?.is_some();
    let radix = if hex { Radix::Hex } else { Radix::Decimal };
    if hex && text.next_if(|c| c == '_')?.is_none() && spacing != Spacing::Word {
        // The prefix may have been put in front of an indented block.
        text.skip_while(|c| is_blank(c) || is_line_end(c))?;
    }
    let negative = sign.is_some_and(|sign| sign != '+');
    Ok(Number { negative, radix, digits: u64::from(zero && !hex) })
}

pub fn number<D: Digits>(text: &mut Text, spacing: Spacing, mut digits: D) -> Result<Number<D>> {
    let Number { negative, radix, digits: zeros } = head(text, spacing)?;
    digits.expect(text.size_hint);
    let first_run = zeros + append_run(text, radix, &mut digits)?;
    let mut groups = Groups::new(radix, first_run);
    if groups.len == 0 {
        let found = text.peek()?.filter(|&c| !ends_word(c));
        return Err(text.refuse(found.map_or(Fault::MissingDigit, Fault::unexpected)));
    }
    while let Some(gap) = read_gap(text, radix, spacing)? {
        match gap {
            Gap::Invisible => {}
            Gap::Wrap => groups.wrap(),
            Gap::Separator(at, separator) => groups
                .separate(at, separator, digits.is_empty())
                .map_err(|(at, fault)| text.refuse_at(at, fault))?,
        }
        groups.len += append_run(text, radix, &mut digits)?;
    }
    // In 1,2x4 the fault is the letter, not the short group before it.
    if !text.peek()?.is_some_and(|c| c.is_alphabetic()) {
        groups
            .close(spacing == Spacing::Joined)
            .map_err(|(at, fault)| text.refuse_at(at, fault))?;
    }

    if digits.is_empty() {
        digits.append("0")?;
    }
    Ok(Number { negative, radix, digits })
}

/// Refuses text that starts as hexadecimal does, before its groups are judged as decimal ones.
fn refuse_bare_hex(text: &mut Text, spacing: Spacing) -> Result<()> {
    let is_telltale = |c: char| matches!(c, 'a'..='f' | 'A'..='F' | ':');
    let start = text.ahead().chars().take(256);
    let start = start.take_while(|&c| spacing != Spacing::Word || !ends_word(c));
    let mut others = start.filter(|&c| !c.is_ascii_digit() && !c.is_whitespace());
    // A lone e is more likely an exponent.
    let is_telling = others.clone().enumerate().any(|(i, c)| i > 0 || !matches!(c, 'e' | 'E'));
    if is_telling && others.all(is_telltale) {
        text.skip_while(|c| !is_telltale(c))?;
        let found = text.peek()?;
        return Err(text.refuse(found.map_or(Fault::MissingDigit, Fault::HexDigit)));
    }
    Ok(())
}

/// Appends a run of digits, less any that are leading zeros, and returns its full length.
fn append_run(text: &mut Text, radix: Radix, digits: &mut impl Digits) -> Result<u64> {
    let mut len = 0;
    loop {
        let mut piece = text.next_digits(radix)?;
        if piece.is_empty() {
            return Ok(len);
        }
        len += piece.len() as u64;
        if digits.is_empty() {
            piece = piece.trim_start_matches('0');
        }
        digits.append(piece)?;
    }
}

/// What stands between two runs of digits.
enum Gap {
    Separator(Position, char),
    Wrap,
    Invisible,
}

/// Reads up to the next run of digits. `None` if the number has no more.
fn read_gap(text: &mut Text, radix: Radix, spacing: Spacing) -> Result<Option<Gap>> {
    let start = text.position;
    let (mut mark, mut backslash, mut space) = (None, None, None);
    let (mut blanks, mut new_line) = (0_u64, false);
    loop {
        let at = text.position;
        let in_gap = |c| match c {
            ',' | '_' => mark.is_none(),
            ':' => mark.is_none() && radix == Radix::Hex,
            _ if spacing == Spacing::Word && ends_word(c) => false,
            _ => c == '\\' || is_blank(c) || is_line_end(c),
        };
        match text.next_if(in_gap)? {
            None => break,
            Some(c @ (',' | '_' | ':')) => mark = Some((at, c)),
            Some('\n' | '\r') => new_line = true,
            Some('\\') => {
                backslash = Some(at);
                if !skip_line_end(text)? {
                    return Err(text.refuse_at(at, Fault::Backslash));
                }
            }
            Some(c) if is_invisible(c) => {}
            Some(c) => (blanks, space) = (blanks + 1, Some(c)),
        }
    }

    if !text.peek()?.is_some_and(|c| c.is_digit(radix as u32)) {
        return match (mark, backslash) {
            // Dumps of bytes end each line with a colon.
            (Some((at, c)), _) if c != ':' => Err(text.refuse_at(at, Fault::LooseSeparator(c))),
            (_, Some(at)) => Err(text.refuse_at(at, Fault::Backslash)),
            _ => Ok(None),
        };
    }
    if new_line && spacing != Spacing::Joined {
        return Err(text.refuse(Fault::SeveralLines));
    }
    let wrapped = new_line || backslash.is_some();
    match (mark, space) {
        (Some((at, c)), _) if wrapped || blanks == 0 => Ok(Some(Gap::Separator(at, c))),
        (None, _) if wrapped => Ok(Some(Gap::Wrap)),
        (None, None) => Ok(Some(Gap::Invisible)),
        (None, Some(c)) if blanks == 1 && is_group_space(c) => Ok(Some(Gap::Separator(start, c))),
        _ => Err(text.refuse(Fault::SecondNumber)),
    }
}

/// Skips trailing blanks and one line end. Returns whether there was one.
fn skip_line_end(text: &mut Text) -> Result<bool> {
    text.skip_while(is_blank)?;
    let carriage_return = text.next_if(|c| c == '\r')?.is_some();
    Ok(text.next_if(|c| c == '\n')?.is_some() || carriage_return)
}
