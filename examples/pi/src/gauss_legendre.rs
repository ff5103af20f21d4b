//! Pi by the arithmetic-geometric mean, which shares no formula with the series.

use super::{Engine, Progress, Result};

/// `pi * 10^places`, with an error below 10,000.
pub fn scaled_pi(places: u64, progress: &Progress) -> Result<Vec<u64>> {
    let engine = Engine::new();
    progress.step("check");
    let one = engine.pow(&[10], places)?;
    // `a` and `b` are scaled by `one`, and `t` by its square.
    let mut t = engine.shr(&engine.square(&one)?, 2)?;
    let (mut a, (mut b, _)) = (one.clone(), engine.sqrt_rem(&engine.shl(&t, 1)?)?);

    // Each round doubles the digits that are right.
    let rounds = places.ilog2();
    for round in 0..rounds {
        let mean = engine.shr(&engine.add(&a, &b)?, 1)?;
        let step = engine.square(&engine.sub(&a, &mean)?)?;
        t = engine.sub(&t, &engine.shl(&step, round.into())?)?;
        (b, _) = engine.sqrt_rem(&engine.mul(&a, &b)?)?;
        a = mean;
        progress.advance(1.0 / f64::from(rounds));
    }
    let (pi, _) = engine.div_rem(&engine.product(&[&a, &b, &one])?, &t)?;
    Ok(pi)
}
