//! Writes the docs' speed tables and plots from the data in docs/data: `cargo run -p figures`.
//!
//! A table stands between the lines `<!-- figures: NAME -->` and `<!-- end -->` of a page. A test fails
//! if one differs from what the data gives.

mod data;
mod plots;
mod rows;
mod tables;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

const START: &str = "<!-- figures: ";
const END: &str = "<!-- end -->";

fn main() -> Result<()> {
    for page in pages()? {
        fs::write(&page, with_tables(&page)?)?;
    }
    for (name, svg) in plots::all()? {
        fs::write(repository().join("docs/plots").join(name), svg)?;
    }
    Ok(())
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn pages() -> Result<Vec<PathBuf>> {
    let mut pages = vec![repository().join("README.md")];
    for entry in fs::read_dir(repository().join("docs"))? {
        pages.extend(
            Some(entry?.path()).filter(|path| path.extension().is_some_and(|end| end == "md")),
        );
    }
    Ok(pages)
}

/// The text of a page, with its tables made anew.
fn with_tables(page: &Path) -> Result<String> {
    let old = fs::read_to_string(page)?;
    let (mut new, mut rest) = (String::new(), &old[..]);
    while let Some((before, marked)) = rest.split_once(START) {
        let parts = marked.split_once(" -->").zip(marked.split_once(END));
        let ((name, _), (_, after)) =
            parts.with_context(|| format!("a table of {} has no end", page.display()))?;
        new += &format!("{before}{START}{name} -->\n{}{END}", tables::named(name)?);
        rest = after;
    }
    Ok(new + rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_docs_tables_are_those_of_the_data() {
        // A checkout on Windows may have other line ends.
        let lines = |text: String| Vec::from_iter(text.lines().map(String::from));
        for page in pages().unwrap() {
            let [old, new] =
                [fs::read_to_string(&page).unwrap(), with_tables(&page).unwrap()].map(lines);
            assert!(
                old == new,
                "{} differs from its data: run `cargo run -p figures`",
                page.display()
            );
        }
        assert!(fs::read_to_string(repository().join("README.md")).unwrap().contains(START));
    }

    #[test]
    fn every_data_file_names_its_commit() {
        for folder in data::CPUS
            .into_iter()
            .chain([data::LARGE_CPUS[0], data::PORTABLE])
            .map(data::Cpu::folder)
        {
            for entry in fs::read_dir(folder).unwrap() {
                let path = entry.unwrap().path();
                let text = fs::read_to_string(&path).unwrap();
                let commit = text.lines().nth(1).and_then(|origin| {
                    origin.split("; ").find_map(|part| part.strip_prefix("commit: "))
                });
                let is_hash = |commit: &str| {
                    commit.len() >= 7 && commit.chars().all(|digit| digit.is_ascii_hexdigit())
                };
                assert!(commit.is_some_and(is_hash), "{} names no commit", path.display());
            }
        }
    }
}
