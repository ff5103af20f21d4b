//! The rules for digit groups, which tell 1,234 from 12,5 and one long number from a table.

use super::{Fault, Position};
use crate::number::Radix;

type Verdict = Result<(), (Position, Fault)>;

pub struct Groups {
    radix: Radix,
    /// Digits since the last separator.
    pub len: u64,
    /// The last separator. All in a number are of one kind.
    separator: Option<(Position, char)>,
    first_len: u64,
    /// The length of every group but the first and the last, once a second group has shown it.
    width: Option<u64>,
    /// The groups that have ended.
    count: u64,
    after_lone_zero: bool,
}

impl Groups {
    pub fn new(radix: Radix, len: u64) -> Self {
        Self {
            radix,
            len,
            separator: None,
            first_len: 0,
            width: None,
            count: 0,
            after_lone_zero: false,
        }
    }

    /// Starts a group at `separator`. `zero` tells that every digit so far is 0.
    pub fn separate(&mut self, at: Position, separator: char, zero: bool) -> Verdict {
        let kind = |c: char| if c.is_whitespace() { ' ' } else { c };
        match self.separator {
            Some((_, last)) if kind(last) != kind(separator) => {
                return Err((at, Fault::MixedSeparators(last, separator)));
            }
            Some(_) => self.check(self.is_full())?,
            None => {
                (self.separator, self.first_len) = (Some((at, separator)), self.len);
                self.check(self.widths().iter().any(|&width| self.len <= width))?;
            }
        }
        self.after_lone_zero = self.count == 0 && self.len == 1 && zero;
        self.separator = Some((at, separator));
        self.next_group();
        Ok(())
    }

    /// A line break after a full group stands for a separator; elsewhere it stands for nothing.
    pub fn wrap(&mut self) {
        if self.is_full() {
            self.next_group();
        }
    }

    /// Checks the last group. `is_one_number` if the user has said so.
    pub fn close(&self, is_one_number: bool) -> Verdict {
        let width = self.width.unwrap_or(self.len);
        let ends_short = self.width.is_some_and(|width| self.len < width);
        let count = self.count + 1;
        let full = count - u64::from(self.first_len < width) - u64::from(ends_short);
        self.check(match (self.radix, self.separator) {
            // 0,125 is a fraction: nobody groups 125 that way.
            (Radix::Decimal, _) if width == 3 => self.is_full() && !self.after_lone_zero,
            (Radix::Hex, Some((_, ':'))) => self.is_full(),
            // Two groups are more likely two numbers, unless they are long words after 0x.
            _ => {
                let may_be_two = is_one_number || self.radix == Radix::Hex && width >= 8;
                (self.is_full() || ends_short) && full >= 2 && (count > 2 || may_be_two)
            }
        })
    }

    /// The lengths that the separator may set off.
    fn widths(&self) -> &'static [u64] {
        match (self.radix, self.separator.map(|(_, separator)| separator)) {
            (_, None | Some('_')) | (Radix::Hex, Some(',')) => &[],
            (Radix::Hex, Some(':')) => &[2],
            (Radix::Hex, _) => &[2, 4, 8, 16],
            (Radix::Decimal, Some(',')) => &[3],
            (Radix::Decimal, _) => &[3, 5, 10],
        }
    }

    fn is_full(&self) -> bool {
        let may_be_width = || self.len >= self.first_len && self.widths().contains(&self.len);
        self.width.map_or_else(may_be_width, |width| self.len == width)
    }

    fn next_group(&mut self) {
        if self.count > 0 {
            self.width = Some(self.len);
        }
        (self.count, self.len) = (self.count + 1, 0);
    }

    /// Underscores allow groups of any length.
    fn check(&self, well_formed: bool) -> Verdict {
        match self.separator {
            Some((at, separator)) if separator != '_' && !well_formed => Err(match self.radix {
                Radix::Hex => (at, Fault::HexGroup(separator)),
                Radix::Decimal if separator == ',' => (at, Fault::DecimalComma),
                Radix::Decimal => (at, Fault::BadGroup(separator)),
            }),
            _ => Ok(()),
        }
    }
}
