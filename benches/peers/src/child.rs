//! One verified n x n product in a process of its own, for cold times and peak memory.

use std::env;
use std::time::Instant;

use anyhow::{Result, bail, ensure};
use bench_harness::{checks, operands};

use crate::c_peers::{self, FLINT, GMP};
use crate::ours::NTT;
use crate::{process, use_threads};

const FLAG: &str = "--child";

pub struct Cost {
    /// Of the product alone.
    pub seconds: f64,
    /// Of the whole process, operands and result included.
    pub peak_bytes: f64,
}

/// Starts this program again to multiply with `library`.
pub fn multiply(library: &str, limbs: usize, threads: usize) -> Result<Cost> {
    let finished = process::run(&[
        env::current_exe()?.into_os_string(),
        FLAG.into(),
        library.into(),
        limbs.to_string().into(),
        threads.to_string().into(),
    ])?;
    Ok(Cost {
        seconds: str::from_utf8(&finished.output)?.parse()?,
        peak_bytes: finished.peak_bytes,
    })
}

pub fn is_requested() -> bool {
    env::args_os().nth(1).is_some_and(|first| first == FLAG)
}

/// The child's side of [`multiply`].
pub fn serve() -> Result<()> {
    let [_, _, library, limbs, threads] = &Vec::from_iter(env::args())[..] else {
        bail!("usage: {FLAG} LIBRARY LIMBS THREADS");
    };
    let limbs = limbs.parse()?;
    match library.as_str() {
        NTT => use_threads(threads.parse()?)?,
        _ => c_peers::set_flint_threads(threads.parse()?),
    }
    let [a, b] = operands::limbs(limbs, limbs);
    let mut out = vec![0; 2 * limbs];

    let start = Instant::now();
    match library.as_str() {
        NTT => ntt::bigint::mul_into(&mut out, &a, &b)?,
        FLINT => c_peers::flint_mul(&mut out, &a, Some(&b)),
        GMP => c_peers::gmp_mul(&mut out, &a, Some(&b)),
        _ => bail!("no library is called {library}"),
    }
    let seconds = start.elapsed().as_secs_f64();

    ensure!(checks::is_product(&out, &a, &b), "{library}'s product is wrong");
    print!("{seconds}");
    Ok(())
}
