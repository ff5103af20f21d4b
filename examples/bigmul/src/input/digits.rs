//! Where a number's digits go as they are read: to RAM, or to a file.

use crate::error::Result;
use crate::memory;

pub trait Digits {
    /// Hears the size of the input in bytes, or 0.
    fn expect(&mut self, _bytes: usize) {}
    fn is_empty(&self) -> bool;
    fn append(&mut self, digits: &str) -> Result<()>;
}

impl Digits for String {
    /// Only a hint: a file too large for memory may yet be junk, or mostly padding.
    fn expect(&mut self, bytes: usize) {
        let _ = self.try_reserve_exact(bytes);
    }

    fn is_empty(&self) -> bool {
        str::is_empty(self)
    }

    fn append(&mut self, digits: &str) -> Result<()> {
        memory::count_digits(digits.len())?;
        memory::reserve_text(self, digits.len())?;
        self.push_str(digits);
        Ok(())
    }
}
