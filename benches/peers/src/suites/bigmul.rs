//! The bigmul program on files of decimal digits, timed from start to exit.

use std::{env, fs};

use anyhow::{Context, Result, ensure};
use bench_harness::Contestant;
use bench_harness::checks::Residues;
use bench_harness::operands::decimals;
use bench_harness::table::Table;
use tempfile::TempDir;

use crate::process::{self, Finished};
use crate::race::Rules;
use crate::report::Comparison;

const SCRIPT: &str = include_str!("../../decimal_product.py");

pub fn whole_process(rules: &Rules) -> Result<Vec<Table>> {
    let title = "Two decimal files multiplied, whole process, one thread";
    let files = tempfile::tempdir()?;
    let comparison =
        Comparison::new("bigmul", title, "digit").run(rules, [10_000_000], |digits| {
            let operands = Operands::write(&files, digits)?;
            Ok(vec![
                contestant("bigmul", operands.bigmul_command()?),
                contestant("decimal", operands.python_command("decimal")?),
                contestant("gmpy2", operands.python_command("gmpy2")?),
            ])
        })?;

    let mut table = Table::new(
        "bigmul-growth",
        "Growth of bigmul's time and memory, one thread",
        ["digits", "seconds", "ns per digit", "peak MB", "bytes per digit"],
    );
    for digits in [10_000_000, 100_000_000].into_iter().filter(|&n| rules.admits_size(n)) {
        let operands = Operands::write(&files, digits)?;
        let run = process::run(&operands.bigmul_command()?)?;
        let product = Residues::of_text(run.output.trim_ascii_end(), 10);
        ensure!(product == operands.product, "bigmul's product is wrong at {digits} digits");
        table.rows.push(vec![
            digits.to_string(),
            format!("{:.2}", run.seconds),
            format!("{:.1}", run.seconds * 1e9 / digits as f64),
            format!("{:.0}", run.peak_bytes / 1e6),
            format!("{:.1}", run.peak_bytes / digits as f64),
        ]);
    }
    table.print();
    Ok(vec![comparison, table])
}

fn contestant(name: &'static str, command: Vec<String>) -> Contestant<'static> {
    let time = move |last: &mut Finished, _| {
        *last = process::run(&command).expect("a product");
        last.seconds
    };
    Contestant::self_timed(name, Finished::default(), time, |last| last.output.clone())
}

/// Two files of digits.
struct Operands {
    paths: [String; 2],
    product: Residues,
}

impl Operands {
    fn write(directory: &TempDir, digits: usize) -> Result<Self> {
        let paths = ["a", "b"].map(|name| directory.path().join(name).display().to_string());
        let texts = decimals(digits);
        for (path, text) in paths.iter().zip(&texts) {
            fs::write(path, text)?;
        }
        let [a, b] = texts.map(|text| Residues::of_text(text.as_bytes(), 10));
        Ok(Self { paths, product: a.times(b) })
    }

    fn bigmul_command(&self) -> Result<Vec<String>> {
        let [a, b] = self.paths.each_ref().map(|path| format!("@{path}"));
        Ok(vec![program("PEERS_BIGMUL")?, "--threads=1".into(), a, b])
    }

    fn python_command(&self, library: &str) -> Result<Vec<String>> {
        let [a, b] = self.paths.clone();
        Ok(vec![program("PEERS_PYTHON")?, "-c".into(), SCRIPT.into(), library.into(), a, b])
    }
}

fn program(variable: &str) -> Result<String> {
    env::var(variable)
        .with_context(|| format!("{variable} is not set: start with benches/peers/run"))
}
