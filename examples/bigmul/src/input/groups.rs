//! The rules for digit groups, which tell 1,234 from 12,5.

use super::{Fault, Position};
use crate::number::Radix;

type Verdict = Result<(), (Position, Fault)>;

#[derive(Default)]
pub struct Groups {
    /// Digits since the last separator.
    pub len: u64,
    /// The last separator. All in a number are of one kind.
    separator: Option<(Position, char)>,
    after_lone_zero: bool,
}

impl Groups {
    /// Starts a group at `separator`. `zero` tells that every digit so far is 0.
    pub fn separate(&mut self, at: Position, separator: char, radix: Radix, zero: bool) -> Verdict {
        let kind = |c: char| if c.is_whitespace() { ' ' } else { c };
        match self.separator {
            Some((_, last)) if kind(last) != kind(separator) => {
                return Err((at, Fault::MixedSeparators(last, separator)));
            }
            Some(_) => self.check(self.len == 3)?,
            None if separator == '_' => {}
            None if radix == Radix::Hex => return Err((at, Fault::HexGroup(separator))),
            None if self.len > 3 => return Err(misplaced(at, separator)),
            None => {}
        }
        self.after_lone_zero = self.separator.is_none() && self.len == 1 && zero;
        self.separator = Some((at, separator));
        self.len = 0;
        Ok(())
    }

    /// A line break after a full group stands for a separator; elsewhere it stands for nothing.
    pub fn wrap(&mut self) {
        if self.separator.is_some() && self.len == 3 {
            self.len = 0;
        }
    }

    /// Checks the last group. 0,125 is a fraction: nobody groups 125 that way.
    pub fn close(&self) -> Verdict {
        self.check(self.len == 3 && !self.after_lone_zero)
    }

    /// Underscores allow groups of any length.
    fn check(&self, well_formed: bool) -> Verdict {
        match self.separator {
            Some((at, separator)) if separator != '_' && !well_formed => {
                Err(misplaced(at, separator))
            }
            _ => Ok(()),
        }
    }
}

fn misplaced(at: Position, separator: char) -> (Position, Fault) {
    match separator {
        ',' => (at, Fault::DecimalComma),
        _ => (at, Fault::BadGroup(separator)),
    }
}
