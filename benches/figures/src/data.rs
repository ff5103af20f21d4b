//! Reading the races that benches/peers has saved.

use std::path::PathBuf;

use anyhow::Result;
use bench_harness::table::Table;

/// One CPU for each back end that is raced.
pub const CPUS: [Cpu; 2] = [
    Cpu { backend: "AVX2", name: "Zen 3", folder: "zen3-avx2" },
    Cpu { backend: "AVX-512", name: "Zen 5", folder: "zen5-avx512" },
];

/// The races of large work. AVX2's is on the same CPU as AVX-512's, held to the narrower back end.
pub const LARGE_CPUS: [Cpu; 2] =
    [Cpu { backend: "AVX2", name: "Zen 5", folder: "zen5-avx2" }, CPUS[1]];

/// The race of the portable back end.
pub const PORTABLE: Cpu = Cpu { backend: "Scalar", name: "Zen 3", folder: "zen3-scalar" };

#[derive(Clone, Copy)]
pub struct Cpu {
    pub backend: &'static str,
    pub name: &'static str,
    folder: &'static str,
}

/// One size of a race.
pub struct Point {
    /// The size as the file gives it, such as `4096` or `100000 x 700`.
    pub label: String,
    /// The first number of the label.
    pub size: usize,
    /// Each contestant with its time per unit. Ours is first, and an earlier commit is left out.
    pub times: Vec<(String, f64)>,
}

impl Cpu {
    pub fn folder(self) -> PathBuf {
        crate::repository().join("docs/data").join(self.folder)
    }

    /// The table called `name`, or `None` if that race has not been run on this CPU.
    pub fn table(self, name: &str) -> Result<Option<Table>> {
        let exists = self.folder().join(name).with_extension("csv").exists();
        exists.then(|| Table::load(&self.folder(), name)).transpose()
    }

    /// The points of the races `names`, one after another. There are none unless all have been run.
    pub fn points(self, names: &[&str]) -> Result<Vec<Point>> {
        let mut points = Vec::new();
        for name in names {
            let Some(table) = self.table(name)? else { return Ok(Vec::new()) };
            for row in &table.rows {
                let cells = table.header.iter().zip(row).skip(1);
                let times =
                    cells.filter(|(name, _)| *name != "earlier" && !name.starts_with("over "));
                let times = times
                    .map(|(name, time)| Ok((name.clone(), time.parse()?)))
                    .collect::<Result<_>>()?;
                let size = row[0].split(' ').next().unwrap_or_default().parse()?;
                points.push(Point { label: row[0].clone(), size, times });
            }
        }
        Ok(points)
    }
}

impl Point {
    /// The fastest peer, and our speed over its speed.
    pub fn speedup(&self) -> (&str, f64) {
        let ratios = self.times[1..].iter().map(|(name, time)| (&name[..], time / self.times[0].1));
        ratios.fold(("", f64::INFINITY), |least, next| if next.1 < least.1 { next } else { least })
    }
}
