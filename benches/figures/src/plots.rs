//! The plots: a row for each kind of work, a column for each CPU, and a line for each library.

use anyhow::{Context, Result};
use bench_harness::plot::{Chart, Line, svg};

use crate::data::{CPUS, Cpu};

/// Each file's name, with its contents.
pub fn all() -> Result<[(&'static str, String); 3]> {
    let products = [row("n x n products", "limb", &["medium", "mul"])?];
    let convolutions = [
        row("Modulo 998244353", "term", &["convolution-998244353"])?,
        row("Modulo 10^9 + 7", "term", &["convolution-1000000007"])?,
        row("Modulo 2^64 - 59", "term", &["convolution-18446744073709551557"])?,
    ];
    let plans = [
        row("30-bit prime", "term", &["plan-30-bit"])?,
        row("50-bit prime", "term", &["plan-50-bit"])?,
    ];
    Ok([
        ("mul.svg", svg(&products, (520, 440))?),
        ("convolution.svg", svg(&convolutions, (520, 300))?),
        ("plan.svg", svg(&plans, (520, 300))?),
    ])
}

fn row(work: &str, unit: &str, races: &[&str]) -> Result<Vec<Chart>> {
    let chart = |cpu: Cpu| {
        let points = cpu.points(races)?;
        let first = points.first().with_context(|| format!("{} lacks {races:?}", cpu.name))?;
        let line = |(index, (name, _)): (usize, &(String, f64))| Line {
            name: name.clone(),
            points: points.iter().map(|point| (point.size as f64, point.times[index].1)).collect(),
        };
        let lines = first.times.iter().enumerate().map(line).collect();
        let title = format!("{work}: {}, {}", cpu.backend, cpu.name);
        Ok(Chart { title, unit: unit.into(), lines, marks: Vec::new() })
    };
    CPUS.into_iter().map(chart).collect()
}
