//! One job raced at a series of sizes, and its table.

use anyhow::{Context, Result};
use bench_harness::Contestant;
use bench_harness::table::{Table, geometric_mean, three_figures};

use crate::c_peers::FLINT;
use crate::ours::EARLIER;
use crate::race::{Best, Rules, fastest_peer, race};

pub struct Comparison {
    name: String,
    title: String,
    /// What a size counts: "limb", "term" or "digit".
    unit: &'static str,
    rows: Vec<Row>,
}

struct Row {
    label: String,
    size: usize,
    /// Ours, then the others'.
    bests: Vec<Best>,
}

impl Comparison {
    /// `name` is that of its data file.
    pub fn new(name: &str, title: &str, unit: &'static str) -> Self {
        Self { name: name.into(), title: title.into(), unit, rows: Vec::new() }
    }

    /// Races at each admitted size and prints the table. `field` lists our contestant first.
    pub fn run<'a>(
        mut self,
        rules: &Rules,
        sizes: impl IntoIterator<Item = usize>,
        field: impl Fn(usize) -> Result<Vec<Contestant<'a>>>,
    ) -> Result<Table> {
        for size in sizes.into_iter().filter(|&size| rules.admits_size(size)) {
            self.add_race(rules, size.to_string(), size, field(size)?)?;
        }
        Ok(self.print())
    }

    pub fn add_race(
        &mut self,
        rules: &Rules,
        label: String,
        size: usize,
        mut field: Vec<Contestant>,
    ) -> Result<()> {
        let ours = [field[0].name, EARLIER];
        field.retain(|other| ours.contains(&other.name) || rules.admits_peer(other.name));
        let bests = race(rules, field).with_context(|| format!("{}, at {label}", self.title))?;
        self.rows.push(Row { label, size, bests });
        Ok(())
    }

    /// Prints the times, and our speed relative to the others'.
    pub fn print(&self) -> Table {
        let title = format!("{} (ns per {})", self.title, self.unit);
        let mut table = Table::new(&self.name, &title, [format!("{}s", self.unit)]);
        let Some(first) = self.rows.first() else { return table };
        let rivals = [
            self.speedups("the fastest peer", fastest_peer),
            self.speedups(FLINT, |bests| bests.iter().find(|best| best.name == FLINT))
                .filter(|_| first.bests.len() > 2),
            self.speedups(EARLIER, |bests| bests.iter().find(|best| best.name == EARLIER)),
        ];
        let rivals = rivals.iter().flatten();

        table.header.extend(first.bests.iter().map(|best| best.name.clone()));
        table.header.extend(rivals.clone().map(|(rival, _)| format!("over {rival}")));
        for (index, row) in self.rows.iter().enumerate() {
            let times =
                row.bests.iter().map(|best| three_figures(best.seconds * 1e9 / row.size as f64));
            let speedups = rivals.clone().map(|(_, speedups)| format!("{:.2}", speedups[index]));
            table.rows.push([row.label.clone()].into_iter().chain(times).chain(speedups).collect());
        }
        table.print();
        rivals.for_each(|(rival, speedups)| self.print_summary(rival, speedups));
        table
    }

    fn speedups<'a>(
        &self,
        name: &'a str,
        rival: impl Fn(&[Best]) -> Option<&Best>,
    ) -> Option<(&'a str, Vec<f64>)> {
        let speedup = |row: &Row| Some(rival(&row.bests)?.seconds / row.bests[0].seconds);
        Some((name, self.rows.iter().map(speedup).collect::<Option<_>>()?))
    }

    fn print_summary(&self, rival: &str, speedups: &[f64]) {
        let mean = geometric_mean(speedups);
        let by_row = speedups.iter().zip(&self.rows);
        if let Some((worst, row)) = by_row.min_by(|a, b| a.0.total_cmp(b.0)) {
            let label = &row.label;
            println!(
                "\nOver {rival}: geometric mean **{mean:.2}x**, worst {worst:.2}x at {label}."
            );
        }
    }
}
