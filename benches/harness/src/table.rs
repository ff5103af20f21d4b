//! Tables of results: printed as Markdown, and kept as CSV files.

use std::path::Path;

use anyhow::{Context, Result};

pub struct Table {
    /// The name of its file, without the extension.
    pub name: String,
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(
        name: &str,
        title: &str,
        header: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let header = header.into_iter().map(Into::into).collect();
        Self { name: name.into(), title: title.into(), header, rows: Vec::new() }
    }

    /// Padded, so that it also reads well in a terminal.
    pub fn print(&self) {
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
        println!("\n### {}\n", self.title);
        for line in [&self.header, &rule].into_iter().chain(&self.rows) {
            for (cell, &width) in line.iter().zip(&widths) {
                print!("| {cell:>width$} ");
            }
            println!("|");
        }
    }

    /// Writes the title and the `machine` as comments, then the cells.
    pub fn save(&self, directory: &Path, machine: &str) -> Result<()> {
        if self.rows.is_empty() {
            return Ok(());
        }
        let comments = format!("# {}\n# {machine}\n", self.title);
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
}
