//! The plans that a [`Dft`](crate::Dft) keeps.

use crate::NttField;
use ntt::{Engine, Plan};
use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

/// A prover uses a few shifts for each height. A plan's tables take at most 32 MiB.
const MAX_PLANS: usize = 32;

pub struct Plans<F: NttField> {
    engine: Engine,
    /// Each with its shift, and the one that was used last at the back.
    kept: Mutex<VecDeque<(F, Plan<F::Word>)>>,
}

impl<F: NttField> Plans<F> {
    pub fn new(engine: Engine) -> Self {
        Self { engine, kept: Mutex::default() }
    }

    /// The plan for `height` rows on the coset of `shift`. No lock is held while it is built.
    pub fn get(&self, height: usize, shift: F) -> ntt::Result<Plan<F::Word>> {
        assert!(
            height.is_power_of_two() && height.ilog2() as usize <= F::TWO_ADICITY,
            "cannot transform {height} rows: the height must be a power of two, up to 2^{}",
            F::TWO_ADICITY
        );
        let kept = || self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let is_wanted =
            |(other, plan): &(F, Plan<F::Word>)| (plan.len(), *other) == (height, shift);
        let known = kept().iter().find(|entry| is_wanted(entry)).map(|(_, plan)| plan.clone());
        let plan = match known {
            Some(plan) => plan,
            None if shift.is_one() => {
                let root = F::two_adic_generator(height.ilog2() as usize);
                self.engine.cyclic_plan(height, F::PRIME, Some(root.residue()))?
            }
            None => self.get(height, F::ONE)?.on_coset(shift.residue())?,
        };
        let mut kept = kept();
        kept.retain(|entry| !is_wanted(entry));
        kept.push_back((shift, plan.clone()));
        if kept.len() > MAX_PLANS {
            kept.pop_front();
        }
        Ok(plan)
    }
}
