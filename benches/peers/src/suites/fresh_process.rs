//! What only a new process shows: the first call, and peak memory.

use anyhow::Result;
use bench_harness::Contestant;
use bench_harness::table::Table;

use crate::c_peers::{FLINT, GMP};
use crate::child;
use crate::ours::NTT;
use crate::race::Rules;
use crate::report::Comparison;

pub fn first_call(rules: &Rules) -> Result<Vec<Table>> {
    let sizes = [6, 8, 9].into_iter().chain((10..=22).step_by(2)).map(|log| 1 << log);
    let title = "The first n x n product of a process, one thread";
    let comparison = Comparison::new("first-call", title, "limb").run(rules, sizes, |n| {
        let contestant = |library| {
            let time =
                move |_: &mut (), _| child::multiply(library, n, 1).expect("a product").seconds;
            // Each child checks its own product.
            Contestant::self_timed(library, (), time, |()| ())
        };
        Ok(vec![contestant(NTT), contestant(FLINT)])
    })?;
    Ok(vec![comparison])
}

pub fn memory(rules: &Rules) -> Result<Vec<Table>> {
    let runs = [(NTT, 1), (NTT, 2), (NTT, 64), (FLINT, 1), (GMP, 1)];
    print_costs("memory", "Peak memory", rules, &[3_000_000, 1 << 22, 30_000_000], &runs)
}

pub fn huge(rules: &Rules) -> Result<Vec<Table>> {
    let threads = std::thread::available_parallelism()?.get();
    print_costs("huge", "A huge product", rules, &[100_000_000], &[(NTT, threads)])
}

/// One row for each size and each run, which is a library and a thread count.
fn print_costs(
    name: &str,
    title: &str,
    rules: &Rules,
    sizes: &[usize],
    runs: &[(&str, usize)],
) -> Result<Vec<Table>> {
    let header = ["limbs", "library", "threads", "seconds", "peak MB", "peak over product"];
    let title = format!("{title} (n x n, checked modulo three independent primes)");
    let mut table = Table::new(name, &title, header);
    for &n in sizes.iter().filter(|&&n| rules.admits_size(n)) {
        let product_bytes = (2 * n * size_of::<u64>()) as f64;
        for &(library, threads) in runs {
            if library == NTT || rules.admits_peer(library) {
                let cost = child::multiply(library, n, threads)?;
                table.rows.push(vec![
                    n.to_string(),
                    library.to_owned(),
                    threads.to_string(),
                    format!("{:.2}", cost.seconds),
                    format!("{:.0}", cost.peak_bytes / 1e6),
                    format!("{:.2}", cost.peak_bytes / product_bytes),
                ]);
            }
        }
    }
    table.print();
    Ok(vec![table])
}
