//! Results of races, and their Markdown tables.

use anyhow::{Context, Result};
use native_peers::Contestant;

use crate::c_peers::FLINT;
use crate::race::{Best, Rules, fastest, race};

/// One job raced at a series of sizes.
#[derive(Clone)]
pub struct Comparison {
    pub title: String,
    /// What a size counts: "limb", "term" or "digit".
    pub unit: &'static str,
    pub rows: Vec<Row>,
}

#[derive(Clone)]
pub struct Row {
    pub label: String,
    pub size: usize,
    /// Ours, then the peers'.
    pub bests: Vec<Best>,
}

impl Row {
    pub fn nanoseconds_per_unit(&self, column: usize) -> f64 {
        self.bests[column].seconds * 1e9 / self.size as f64
    }

    fn speedup_over(&self, peer: Option<&Best>) -> Option<f64> {
        Some(peer?.seconds / self.bests[0].seconds)
    }

    fn speedup_over_fastest(&self) -> Option<f64> {
        self.speedup_over(fastest(&self.bests[1..]))
    }

    fn speedup_over_flint(&self) -> Option<f64> {
        self.speedup_over(self.bests.iter().find(|best| best.name == FLINT))
    }
}

impl Comparison {
    pub fn new(title: impl Into<String>, unit: &'static str) -> Self {
        let (title, rows) = (title.into(), Vec::new());
        Self { title, unit, rows }
    }

    /// Races at each admitted size and prints the table. `field` lists our contestant first.
    pub fn run<'a>(
        mut self,
        rules: &Rules,
        sizes: impl IntoIterator<Item = usize>,
        field: impl Fn(usize) -> Result<Vec<Contestant<'a>>>,
    ) -> Result<Self> {
        for size in sizes.into_iter().filter(|&size| rules.admits_size(size)) {
            self.add_race(rules, grouped(size), size, field(size)?)?;
        }
        self.print();
        Ok(self)
    }

    pub fn add_race(
        &mut self,
        rules: &Rules,
        label: String,
        size: usize,
        mut field: Vec<Contestant>,
    ) -> Result<()> {
        let ours = field[0].name;
        field.retain(|contestant| contestant.name == ours || rules.admits_peer(contestant.name));
        let bests = race(rules, field).with_context(|| format!("{}, at {label}", self.title))?;
        self.rows.push(Row { label, size, bests });
        Ok(())
    }

    pub fn print(&self) {
        let Some(first) = self.rows.first() else {
            return;
        };
        let mut ratios = Vec::new();
        if let [_, peer] = first.bests[..] {
            ratios.extend(self.ratios(peer.name, Row::speedup_over_fastest));
        } else {
            ratios.extend(self.ratios("the fastest peer", Row::speedup_over_fastest));
            ratios.extend(self.ratios(FLINT, Row::speedup_over_flint));
        }

        let mut table = Table::new([format!("{}s", self.unit)]);
        table.header.extend(first.bests.iter().map(|best| best.name.to_owned()));
        table.header.extend(ratios.iter().map(|(peer, _)| format!("over {peer}")));
        for (index, row) in self.rows.iter().enumerate() {
            let mut cells = vec![row.label.clone()];
            let times = (0..row.bests.len()).map(|column| row.nanoseconds_per_unit(column));
            cells.extend(times.map(three_figures));
            cells.extend(ratios.iter().map(|(_, ratios)| format!("{:.2}x", ratios[index])));
            table.rows.push(cells);
        }
        table.print(&format!("{} (ns per {})", self.title, self.unit));
        for (peer, ratios) in &ratios {
            self.print_summary(peer, ratios);
        }
    }

    fn ratios<'a>(
        &self,
        peer: &'a str,
        speedup: fn(&Row) -> Option<f64>,
    ) -> Option<(&'a str, Vec<f64>)> {
        Some((peer, self.rows.iter().map(speedup).collect::<Option<_>>()?))
    }

    fn print_summary(&self, peer: &str, ratios: &[f64]) {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        let by_row = ratios.iter().zip(&self.rows);
        if let Some((worst, row)) = by_row.min_by(|a, b| a.0.total_cmp(b.0)) {
            let label = &row.label;
            println!("\nOver {peer}: geometric mean **{mean:.2}x**, worst {worst:.2}x at {label}.");
        }
    }
}

/// A Markdown table, padded so that it also reads well in a terminal.
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(header: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let header = header.into_iter().map(Into::into).collect();
        Self { header, rows: Vec::new() }
    }

    pub fn print(&self, title: &str) {
        if self.rows.is_empty() {
            return;
        }
        let mut widths: Vec<usize> = self.header.iter().map(String::len).collect();
        for row in &self.rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.len().max(*width);
            }
        }
        let rule: Vec<String> = widths.iter().map(|&width| format!("{:->width$}", ":")).collect();
        println!("\n### {title}\n");
        for line in [&self.header, &rule].into_iter().chain(&self.rows) {
            for (cell, &width) in line.iter().zip(&widths) {
                print!("| {cell:>width$} ");
            }
            println!("|");
        }
    }
}

/// `number` with commas between groups of three digits.
pub fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// At least three significant figures of a number that is 1 or more.
fn three_figures(number: f64) -> String {
    let decimals = if number < 10.0 { 2 } else { 1 };
    format!("{number:.decimals$}")
}
