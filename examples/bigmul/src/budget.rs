//! Planning a product within a limit on memory.

use ntt::{Algorithm, Engine, Multiplier};

use crate::error::{Error, Result};

/// The program, its stacks and the small tables.
const BASE_BYTES: u64 = 12 << 20;

/// The step of a product that takes the most memory.
#[derive(Clone, Copy)]
pub enum Work {
    Multiply,
    /// From binary to decimal, which keeps powers of ten and their transforms.
    Print,
}

/// The bytes that this process may still take, if anything limits them.
#[derive(Clone, Copy)]
pub struct Budget(pub Option<u64>);

impl Budget {
    /// `engine`, limited to the scratch that is left by operands of `digits` digits in all.
    pub fn fit(self, engine: &Engine, digits: u64, work: Work) -> Result<Engine> {
        let Some(room) = self.0 else { return Ok(engine.clone()) };
        // Operands, the product, and both again as words, from measured peaks.
        let tenths_per_digit = match (engine.multiplier(), work) {
            (Multiplier::LogTable, _) => 200,
            (_, Work::Multiply) => 30,
            (_, Work::Print) => 80,
        };
        let data = (digits / 10).saturating_mul(tenths_per_digit).saturating_add(BASE_BYTES);
        // With less scratch than this, the blocks are so many that the time is quadratic.
        let needed = data.saturating_add(digits / 2 + (1 << 20));
        if needed > room {
            return Err(Error::OverBudget { needed, room });
        }
        // Twiddle tables grow with the scratch, and in radix 2 they outgrow it.
        let spare = room - data;
        let scratch =
            if engine.algorithm() == Algorithm::Radix2 { spare / 4 } else { spare / 4 * 3 };
        Ok(engine.clone().with_memory_limit(scratch.try_into().unwrap_or(usize::MAX)))
    }
}
