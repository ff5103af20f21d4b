//! Conversion between limbs and decimal text.

use anyhow::Result;
use native_peers::Contestant;
use ntt::bigint::{from_str_radix, to_str_radix};

use super::NTT;
use crate::c_peers::{flint_parse, flint_print};
use crate::operands::decimals;
use crate::race::Rules;
use crate::report::Comparison;

const DIGITS: [usize; 7] = [100_000, 200_000, 500_000, 1_000_000, 2_000_000, 5_000_000, 10_000_000];

pub fn decimal(rules: &Rules) -> Result<Vec<Comparison>> {
    let parsing =
        Comparison::new("Parsing decimal text", "digit").run(rules, DIGITS, |digits| {
            let [text, _] = decimals(digits);
            let flint = flint_parse(&text);
            let step = move |out: &mut Vec<u64>| *out = from_str_radix(&text, 10).expect("limbs");
            Ok(vec![Contestant::new(NTT, Vec::new(), step, Vec::clone), flint])
        })?;
    let printing =
        Comparison::new("Printing decimal text", "digit").run(rules, DIGITS, |digits| {
            let [text, _] = decimals(digits);
            let limbs = from_str_radix(&text, 10)?;
            let step = move |out: &mut String| *out = to_str_radix(&limbs, 10).expect("text");
            let ours = Contestant::new(NTT, String::new(), step, |out| out.as_bytes().to_vec());
            Ok(vec![ours, flint_print(&text)])
        })?;
    Ok(vec![parsing, printing])
}
