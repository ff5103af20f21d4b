//! The tables, each under the name that a page asks for it by.

use anyhow::{Result, bail};
use bench_harness::table::{Table, geometric_mean};

use crate::data::{CPUS, Cpu, LARGE_CPUS, PORTABLE, Point};
use crate::rows::{self, Row};

pub fn named(name: &str) -> Result<Table> {
    match name {
        "headline" => headline(),
        "products" => speedups(rows::PRODUCTS, &CPUS),
        "convolutions" => speedups(rows::CONVOLUTIONS, &CPUS),
        "transforms" => speedups(rows::TRANSFORMS, &CPUS),
        "large" => speedups(rows::LARGE, &LARGE_CPUS),
        "provers" => speedups(rows::PROVERS, &CPUS),
        "text" => speedups(rows::TEXT, &CPUS),
        "division" => speedups(rows::DIVISION, &CPUS),
        "polynomials" => speedups(rows::POLYNOMIALS, &CPUS),
        "portable" => speedups(rows::PORTABLE, &[PORTABLE]),
        "losses" => losses(),
        "memory" => memory(),
        "threads" => threads(),
        _ => bail!("no table is called {name}"),
    }
}

fn points(cpu: Cpu, row: &Row) -> Result<Vec<Point>> {
    Ok(cpu.points(row.races)?.into_iter().filter(|point| row.sizes.contains(&point.size)).collect())
}

/// The geometric mean and the least of the `ratios`, or two dashes if there are none.
fn mean_and_worst(ratios: &[f64], format: impl Fn(f64) -> String) -> [String; 2] {
    let figures = [geometric_mean(ratios), ratios.iter().copied().fold(f64::MAX, f64::min)];
    figures.map(|figure| if ratios.is_empty() { "-".into() } else { format(figure) })
}

fn ratios(cpu: Cpu, row: &Row) -> Result<Vec<f64>> {
    Ok(points(cpu, row)?.iter().map(|point| point.speedup().1).collect())
}

fn with_mean_and_worst(first: &str, cpus: &[Cpu]) -> Table {
    let columns = cpus
        .iter()
        .flat_map(|cpu| ["mean", "worst"].map(|kind| format!("{}, {kind}", cpu.backend)));
    Table::new("", "", [first.into()].into_iter().chain(columns))
}

fn headline() -> Result<Table> {
    let cpus = CPUS.map(|cpu| format!("{}, {}", cpu.backend, cpu.name));
    let mut table =
        Table::new("", "", ["Work".into()].into_iter().chain(cpus).chain(["Peers".into()]));
    for row in rows::HEADLINE {
        let (mut cells, mut peers) = (vec![row.work.to_owned()], Vec::new());
        for cpu in CPUS {
            let [mean, _] = mean_and_worst(&ratios(cpu, row)?, |ratio| format!("{ratio:.1}x"));
            cells.push(mean);
            if let Some(point) = points(cpu, row)?.pop() {
                peers = point.times.into_iter().skip(1).map(|(name, _)| name).collect();
            }
        }
        cells.push(peers.join(", "));
        table.rows.push(cells);
    }
    Ok(table)
}

fn speedups(rows: &[Row], cpus: &[Cpu]) -> Result<Table> {
    let mut table = with_mean_and_worst("Work", cpus);
    for row in rows {
        let mut cells = vec![row.work.to_owned()];
        for &cpu in cpus {
            cells.extend(mean_and_worst(&ratios(cpu, row)?, |ratio| format!("{ratio:.2}")));
        }
        table.rows.push(cells);
    }
    Ok(table)
}

/// Every race with a size at which a peer is faster.
fn losses() -> Result<Table> {
    let mut table = Table::new("", "", ["Work", "Back end", "Sizes lost", "Worst", "At", "To"]);
    for row in rows::EVERY_RACE.iter().copied().flatten() {
        for cpu in CPUS {
            let points = points(cpu, row)?;
            // A ratio that rounds to 1.00 is a tie.
            let lost = Vec::from_iter(points.iter().filter(|point| point.speedup().1 < 0.995));
            let Some(worst) = lost.iter().min_by(|a, b| a.speedup().1.total_cmp(&b.speedup().1))
            else {
                continue;
            };
            let (peer, ratio) = worst.speedup();
            let count = format!("{} of {}", lost.len(), points.len());
            table.rows.push(vec![
                row.work.into(),
                cpu.backend.into(),
                count,
                format!("{ratio:.2}"),
                worst.label.clone(),
                peer.into(),
            ]);
        }
    }
    Ok(table)
}

/// The greatest peak over the sizes, in units of the product.
fn memory() -> Result<Table> {
    let mut table =
        Table::new("", "", ["Library", "Threads"].into_iter().chain(CPUS.map(|cpu| cpu.backend)));
    for run in [["ntt", "1"], ["ntt", "2"], ["ntt", "64"], ["FLINT", "1"], ["GMP", "1"]] {
        let mut cells = Vec::from(run.map(String::from));
        for cpu in CPUS {
            let rows = cpu.table("memory")?.map(|table| table.rows).unwrap_or_default();
            let peaks = rows
                .iter()
                .filter(|row| row[1..3] == run)
                .filter_map(|row| row[5].parse::<f64>().ok());
            cells.push(peaks.reduce(f64::max).map_or("-".into(), |peak| format!("{peak:.1}")));
        }
        table.rows.push(cells);
    }
    Ok(table)
}

/// Our speed on two threads over that on one.
fn threads() -> Result<Table> {
    let mut table = with_mean_and_worst("Limbs", &CPUS);
    for (name, sizes) in [("8K to 50,000", 8192..=50_000), ("50,000 to 4M", 50_001..=usize::MAX)] {
        let mut cells = vec![name.to_owned()];
        for cpu in CPUS {
            let rows = cpu.table("scaling")?.map(|table| table.rows).unwrap_or_default();
            let own =
                rows.iter().filter(|row| row[0].parse().is_ok_and(|size| sizes.contains(&size)));
            let gains = own.map(|row| row[3].parse()).collect::<Result<Vec<f64>, _>>()?;
            cells.extend(mean_and_worst(&gains, |gain| format!("{gain:.2}")));
        }
        table.rows.push(cells);
    }
    Ok(table)
}
