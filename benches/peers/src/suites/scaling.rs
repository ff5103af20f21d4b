//! How our time responds to a second thread, and to a small step in size.

use anyhow::Result;
use bench_harness::checks::is_product;
use bench_harness::operands::limbs;
use bench_harness::table::Table;
use bench_harness::{Contestant, seconds_per_call};
use ntt::{Engine, Multiplier, Strategy};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::products;
use crate::c_peers;
use crate::ours::{self, NTT, Work, against};
use crate::race::{Rules, race};
use crate::report::Comparison;

pub fn threads(rules: &Rules) -> Result<Vec<Table>> {
    let engine = Engine::new();
    let one = ThreadPoolBuilder::new().num_threads(1).build()?;
    let another = ThreadPoolBuilder::new().num_threads(1).build()?;
    let two = ThreadPoolBuilder::new().num_threads(2).build()?;
    let sizes = |low| (low..22).flat_map(|log| [1 << log, (1 << log) * 7 / 5]).chain([1 << 22]);

    c_peers::set_flint_threads(2);
    let title = "n x n products, two threads for ntt and FLINT";
    let comparison = Comparison::new("threads", title, "limb").run(rules, sizes(14), |n| {
        let [a, b] = limbs(n, n);
        Ok(against(in_pool(&two, &a, &b), products::peers(&a, Some(&b))))
    })?;
    c_peers::set_flint_threads(1);

    let mut table = Table::new(
        "scaling",
        "ntt on two threads and on one (ns per limb)",
        ["limbs", "one thread", "two threads", "speedup", "serial fraction", "ceiling"],
    );
    for n in sizes(10).filter(|&n| rules.admits_size(n)) {
        let [a, b] = limbs(n, n);
        let bests = race(
            rules,
            vec![
                ours::current("one thread", in_pool(&one, &a, &b)),
                ours::current("two threads", in_pool(&two, &a, &b)),
                side_by_side(&engine, [&one, &another], n),
            ],
        )?;
        let [alone, paired, apart] = [0, 1, 2].map(|i| bests[i].seconds * 1e9 / n as f64);
        // Amdahl's law: paired = alone * (serial + (1 - serial) / 2).
        let serial = 2.0 * paired / alone - 1.0;
        table.rows.push(vec![
            n.to_string(),
            format!("{alone:.1}"),
            format!("{paired:.1}"),
            format!("{:.2}", alone / paired),
            format!("{:.1}%", 100.0 * serial),
            format!("{:.2}", 2.0 * alone / apart),
        ]);
    }
    table.print();
    Ok(vec![comparison, table])
}

/// The clock runs inside the pool, so entering it is not counted.
fn in_pool<'a, 'pool>(pool: &'pool ThreadPool, a: &'a [u64], b: &'a [u64]) -> Work<'a, 'pool> {
    Work::Product { a, b: Some(b), multiplier: Multiplier::Auto, pool: Some(pool) }
}

/// Two separate one-thread products at once, which is the most that the cores and their shared
/// memory system allow. The time is the harmonic mean, as if work could move to the faster core.
fn side_by_side<'a>(engine: &'a Engine, pools: [&'a ThreadPool; 2], n: usize) -> Contestant<'a> {
    let state = [(); 2].map(|()| (vec![0; 2 * n], limbs(n, n)));
    let time = move |state: &mut [(Vec<u64>, [Vec<u64>; 2]); 2], calls| {
        let run = |pool: &ThreadPool, (out, [a, b]): &mut (Vec<u64>, [Vec<u64>; 2])| {
            let step = || engine.mul_into(out, a, b).expect("a product");
            pool.install(|| seconds_per_call(calls, step))
        };
        let [first, second] = state;
        std::thread::scope(|scope| {
            let other = scope.spawn(|| run(pools[1], second));
            2.0 / (1.0 / run(pools[0], first) + 1.0 / other.join().expect("a time"))
        })
    };
    Contestant::self_timed("side by side", state, time, |state| state[0].0.clone())
}

pub fn staircase(rules: &Rules) -> Result<Vec<Table>> {
    let engine = Engine::new();
    let mut edges = Vec::from_iter((7..=22).map(|log| (1 << log, format!("2^{log}"))));
    let whole_limbs = longest_operand(&engine, 1 << 18, 64)?;
    edges.push((whole_limbs, "last unchecked 64-bit digits".into()));
    // Random limbs keep them for three times as long, give or take a thousandth.
    edges.push((3 * (whole_limbs - whole_limbs / 200), "last 64-bit digits".into()));
    for bits in 60..64 {
        let n = longest_operand(&engine, 1 << 20, bits)?;
        edges.extend(
            (3 * whole_limbs..1 << 22).contains(&n).then(|| (n, format!("last {bits}-bit digits"))),
        );
    }
    let last = |test: fn(Strategy) -> bool| {
        (1..1 << 18).rfind(|&n| engine.mul_strategy(n, n).is_ok_and(test))
    };
    let base_case = last(|strategy| strategy.algorithm().is_none());
    let floats = last(|strategy| strategy.floating_point_scratch_bytes().is_some());
    edges.extend(base_case.map(|n| (n, "last base case".into())));
    edges.extend(floats.map(|n| (n, "last floating-point transform".into())));
    edges.sort();

    let mut table = Table::new(
        "staircase",
        "Steps in ntt's time (ns per limb)",
        ["edge", "n", "at n", "at n + 1", "at n + 3%", "largest rise"],
    );
    for (n, edge) in edges.into_iter().filter(|&(n, _)| rules.admits_size(n)) {
        let sizes = [n, n + 1, n + n / 32];
        let bests = race(rules, sizes.map(|size| verified(&engine, size)).into())?;
        let times = [0, 1, 2].map(|i| bests[i].seconds * 1e9 / sizes[i] as f64);
        let rise = times[1].max(times[2]) / times[0] - 1.0;
        let mut cells = vec![edge, n.to_string()];
        cells.extend(times.map(|time| format!("{time:.1}")));
        cells.push(format!("{:+.1}%", 100.0 * rise));
        table.rows.push(cells);
    }
    table.print();
    Ok(vec![table])
}

/// The most limbs that digits of this width serve, with the primes for operands of `limbs`: a
/// coefficient is a sum of one digit product per digit, and must stay below the primes' product.
fn longest_operand(engine: &Engine, limbs: usize, digit_bits: i32) -> Result<usize> {
    let strategy = engine.mul_strategy(limbs, limbs)?;
    let range: f64 = strategy.primes().iter().map(|&prime| prime as f64).product();
    let digits = (range / 4f64.powi(digit_bits)).floor();
    Ok((digits * f64::from(digit_bits) / 64.0) as usize)
}

/// Our n x n product. Rivals of other sizes have other answers, so it checks its own.
fn verified(engine: &Engine, n: usize) -> Contestant<'_> {
    Contestant::new(
        NTT,
        (vec![0; 2 * n], limbs(n, n)),
        |(out, [a, b])| engine.mul_into(out, a, b).expect("a product"),
        move |(out, [a, b])| assert!(is_product(out, a, b), "wrong product at {n} limbs"),
    )
}
