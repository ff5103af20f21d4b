//! Conversion between limbs and decimal text.

use anyhow::Result;
use bench_harness::operands::decimals;
use bench_harness::table::Table;

use crate::c_peers::{flint_parse, flint_print};
use crate::ours::{Work, against};
use crate::race::Rules;
use crate::report::Comparison;

const DIGITS: [usize; 7] = [100_000, 200_000, 500_000, 1_000_000, 2_000_000, 5_000_000, 10_000_000];

pub fn decimal(rules: &Rules) -> Result<Vec<Table>> {
    let parsing =
        Comparison::new("parse", "Parsing decimal text", "digit").run(rules, DIGITS, |digits| {
            let [text, _] = decimals(digits);
            Ok(against(Work::Parse(&text), vec![flint_parse(&text)]))
        })?;
    let printing = Comparison::new("print", "Printing decimal text", "digit").run(
        rules,
        DIGITS,
        |digits| {
            let [text, _] = decimals(digits);
            Ok(against(Work::Print(&text), vec![flint_print(&text)]))
        },
    )?;
    Ok(vec![parsing, printing])
}
