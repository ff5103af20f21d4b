//! An integer as text, the form in which operands arrive and the product leaves.

use std::fmt;

#[derive(Clone, Copy, PartialEq)]
pub enum Radix {
    Decimal = 10,
    Hex = 16,
}

pub struct Number<Digits = String> {
    pub negative: bool,
    pub radix: Radix,
    /// One or more ASCII digits, with no leading zero unless that is the only one.
    pub digits: Digits,
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.negative && self.digits != "0" {
            f.write_str("-")?;
        }
        if self.radix == Radix::Hex {
            f.write_str("0x")?;
        }
        f.write_str(&self.digits)
    }
}
