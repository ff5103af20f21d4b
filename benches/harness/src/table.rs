//! Tables of results: shown as Markdown, and kept as CSV files.

use std::fmt;
use std::path::Path;

use anyhow::{Context, Result};

/// Cells of text under a header.
pub struct Table {
    /// The name of its file, without the extension.
    pub name: String,
    /// What it shows.
    pub title: String,
    /// The names of the columns.
    pub header: Vec<String>,
    /// The cells, with as many in each row as the header has.
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// A table with no rows yet.
    pub fn new(
        name: &str,
        title: &str,
        header: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let header = header.into_iter().map(Into::into).collect();
        Self { name: name.into(), title: title.into(), header, rows: Vec::new() }
    }

    /// Prints the title and the cells, unless there are no rows.
    pub fn print(&self) {
        if !self.rows.is_empty() {
            print!("\n### {}\n\n{self}", self.title);
        }
    }

    /// Writes the title and the `origin` of the figures as comments, and then the cells.
    pub fn save(&self, directory: &Path, origin: &str) -> Result<()> {
        if self.rows.is_empty() {
            return Ok(());
        }
        let comments = format!("# {}\n# {origin}\n", self.title);
        let mut writer = csv::Writer::from_writer(comments.into_bytes());
        for line in [&self.header].into_iter().chain(&self.rows) {
            writer.write_record(line)?;
        }
        let path = directory.join(&self.name).with_extension("csv");
        std::fs::write(&path, writer.into_inner()?).with_context(|| path.display().to_string())
    }

    /// Undoes [`save`](Self::save).
    pub fn load(directory: &Path, name: &str) -> Result<Self> {
        let path = directory.join(name).with_extension("csv");
        let text = std::fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        let title = text.lines().next().unwrap_or_default().trim_start_matches("# ");
        let mut reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(text.as_bytes());
        let mut table = Self::new(name, title, reader.headers()?);
        table.rows = reader.deserialize().collect::<Result<_, _>>()?;
        Ok(table)
    }

    /// Whether every cell of a column is empty or starts like a number.
    fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().all(|row| !row[column].starts_with(char::is_alphabetic))
    }
}

/// Markdown, padded so that it also reads well in a terminal. Numbers stand to the right.
impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let layout = Vec::from_iter((0..self.header.len()).map(|column| {
            let cells = self.rows.iter().chain([&self.header]).map(|row| &row[column]);
            (cells.map(|cell| cell.chars().count()).fold(2, usize::max), self.is_numeric(column))
        }));
        let rule =
            Vec::from_iter(layout.iter().map(|&(width, is_numeric)| {
                format!("{:->width$}", if is_numeric { ":" } else { "" })
            }));
        for line in [&self.header, &rule].into_iter().chain(&self.rows) {
            for (cell, &(width, is_numeric)) in line.iter().zip(&layout) {
                if is_numeric {
                    write!(formatter, "| {cell:>width$} ")?;
                } else {
                    write!(formatter, "| {cell:<width$} ")?;
                }
            }
            writeln!(formatter, "|")?;
        }
        Ok(())
    }
}

/// At least three significant figures of a number that is 0.01 or more.
pub fn three_figures(number: f64) -> String {
    let decimals = [100.0, 10.0, 1.0, 0.1].iter().filter(|&&limit| number < limit).count();
    format!("{number:.decimals$}")
}

/// The geometric mean of some positive numbers.
pub fn geometric_mean(numbers: &[f64]) -> f64 {
    (numbers.iter().map(|number| number.ln()).sum::<f64>() / numbers.len() as f64).exp()
}

/// `number` as a multiple of 1024 and its powers, such as `64K`, if it is a whole one.
pub fn abbreviated(number: usize) -> String {
    let units = [(30, "G"), (20, "M"), (10, "K")];
    let unit = units.iter().find(|(bits, _)| number > 0 && number.trailing_zeros() >= *bits);
    unit.map_or_else(|| number.to_string(), |(bits, unit)| format!("{}{unit}", number >> bits))
}
