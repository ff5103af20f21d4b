//! The report for people: the machine, the table, and what it comes to.

use bench_harness::cpu::Cpu;
use bench_harness::table::{Table, geometric_mean, three_figures};

use crate::args::Args;
use crate::baseline::{Baseline, Change};
use crate::lengths::factored;
use crate::measure::Run;
use crate::record::{Record, unique};

/// A column's name, and what gives its cell in each row.
type Column<'a> = (&'a str, &'a dyn Fn(&Record) -> Option<String>);

pub fn text(
    args: &Args,
    cpu: &Cpu,
    Run { records, notes }: &Run,
    baseline: Option<&Baseline>,
) -> String {
    let (rows, answer) = match args.at_least {
        Some(least) => (contenders(records), Some(answer(records, least))),
        None => (records.iter().collect(), None),
    };
    let mut paragraphs =
        vec![heading(cpu, records), table(&rows, args.at_least.is_some(), baseline).to_string()];
    paragraphs.extend(answer);
    paragraphs.extend(baseline.map(|baseline| verdict(records, baseline)));
    paragraphs.extend((!notes.is_empty()).then(|| notes.join("\n") + "\n"));
    paragraphs.join("\n")
}

/// What a length counts.
pub fn unit(record: &Record) -> &'static str {
    if record.work == "product" { "limb" } else { "term" }
}

pub fn capitalized(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}

/// The machine, and the settings that all records share.
fn heading(cpu: &Cpu, records: &[Record]) -> String {
    let size = |bytes: usize| {
        if bytes.is_multiple_of(1 << 20) {
            format!("{} MiB", bytes >> 20)
        } else {
            format!("{} KiB", bytes >> 10)
        }
    };
    let caches = Vec::from_iter(
        cpu.cache_bytes.iter().zip(1..).map(|(&bytes, level)| format!("L{level} {}", size(bytes))),
    );
    let caches = if caches.is_empty() { "unknown".into() } else { caches.join(", ") };
    let backends = unique(records.iter().map(|record| &*record.backend)).join(", ");

    let unless = |is_usual: bool, text: String| if is_usual { String::new() } else { text };
    let settings = |record: &Record| {
        [
            record.work.clone(),
            record.direction.clone(),
            record.wrap.clone(),
            record.order.clone(),
            unless(record.prime.is_empty(), format!("modulo {}", record.prime)),
            unless(record.batch == 1, format!("in batches of {}", record.batch)),
            record.layout.clone(),
            unless(record.threads != 1, "1 thread".into()),
            unless(record.threads == 1, format!("{} threads", record.threads)),
        ]
    };
    let shared = settings(&records[0]).into_iter().enumerate().filter(|(index, setting)| {
        !setting.is_empty() && records.iter().all(|record| settings(record)[*index] == *setting)
    });
    let work = Vec::from_iter(shared.map(|(_, setting)| setting)).join(", ");
    format!("CPU:      {}\nCaches:   {caches}\nBack end: {backends}\nWork:     {work}\n", cpu.name)
}

/// The table, without the columns that would be empty. Each row is compared with the fastest of its
/// length, or with `mixes_lengths` the fastest of all.
fn table(rows: &[&Record], mixes_lengths: bool, baseline: Option<&Baseline>) -> Table {
    let primes_vary = rows.iter().any(|row| row.prime != rows[0].prime);
    let labels_name_primes = rows.iter().all(|row| row.variant.contains(&row.prime));
    let relative = |row: &Record| {
        let rivals =
            Vec::from_iter(rows.iter().filter(|other| mixes_lengths || other.length == row.length));
        let best = rivals.iter().map(|other| other.ns).fold(f64::MAX, f64::min);
        (rivals.len() > 1).then(|| format!("{:.2}", row.ns / best))
    };
    let per_term = format!("ns/{}", unit(rows[0]));
    let columns: [Column; 13] = [
        ("length", &|row| Some(row.length.to_string())),
        ("", &|row| Some(factored(row.length))),
        ("variant", &|row| Some(row.variant.clone())),
        ("prime", &|row| (primes_vary && !labels_name_primes).then(|| row.prime.clone())),
        ("time", &|row| Some(duration(row.ns))),
        ("spread", &|row| row.spread.map(|spread| format!("{:.1}%", 100.0 * spread))),
        ("over best", &relative),
        (&per_term, &|row| Some(three_figures(row.ns_per_term))),
        ("ns/butterfly", &|row| row.ns_per_butterfly.map(three_figures)),
        ("plan", &|row| row.plan_ns.map(duration)),
        ("algorithm", &|row| Some(row.ran_algorithm.clone())),
        ("form", &|row| Some(row.ran_form.clone())),
        ("against baseline", &|row| baseline?.change(row).map(describe)),
    ];
    let columns = columns.map(|(name, cell)| {
        (name, Vec::from_iter(rows.iter().map(|row| cell(row).unwrap_or_default())))
    });
    let columns = Vec::from_iter(
        columns.into_iter().filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty())),
    );
    let mut table = Table::new("", "", columns.iter().map(|(name, _)| *name));
    table.rows = (0..rows.len())
        .map(|row| columns.iter().map(|(_, cells)| cells[row].clone()).collect())
        .collect();
    table
}

fn duration(ns: f64) -> String {
    let units = [(1e9, "s "), (1e6, "ms"), (1e3, "µs")];
    let (scale, unit) = units.into_iter().find(|&(scale, _)| ns >= scale).unwrap_or((1.0, "ns"));
    format!("{} {unit}", three_figures(ns / scale))
}

fn describe(Change { ratio, exceeds_noise, .. }: Change) -> String {
    let word = match (exceeds_noise, ratio > 1.0) {
        (false, _) => "noise",
        (true, true) => "SLOWER",
        (true, false) => "FASTER",
    };
    format!("{:+.1}% {word:<6}", 100.0 * (ratio - 1.0))
}

fn verdict(records: &[Record], baseline: &Baseline) -> String {
    let changes = Vec::from_iter(records.iter().filter_map(|record| baseline.change(record)));
    let beyond_noise = |is_slower: bool| {
        changes
            .iter()
            .filter(|change| change.exceeds_noise && (change.ratio > 1.0) == is_slower)
            .count()
    };
    let percent = |of: fn(&Change) -> f64| {
        100.0 * (geometric_mean(&Vec::from_iter(changes.iter().map(of))) - 1.0)
    };
    let mut text = format!(
        "Of {} cases in the baseline, {} are faster and {} slower by more than the noise. \
         The time changed by {:+.1}% in geometric mean.\n",
        changes.len(),
        beyond_noise(false),
        beyond_noise(true),
        percent(|change| change.ratio),
    );
    let then = &baseline.records[0].cpu;
    text += &if *then == records[0].cpu {
        format!(
            "The machine's own time for a fixed loop changed by {:+.1}%.\n",
            percent(|change| change.drift)
        )
    } else {
        format!("The baseline is from another CPU: {then}.\n")
    };
    text
}

/// The rows of `--at-least`, the fastest first. Of several variants, each shows only its fastest
/// length and its power of two.
fn contenders(records: &[Record]) -> Vec<&Record> {
    let is_shown = |record: &&Record| {
        let is_beaten =
            records.iter().any(|other| other.variant == record.variant && other.ns < record.ns);
        record.variant.is_empty() || record.length.is_power_of_two() || !is_beaten
    };
    let mut rows = Vec::from_iter(records.iter().filter(is_shown));
    rows.sort_by(|a, b| a.ns.total_cmp(&b.ns));
    rows
}

fn answer(records: &[Record], least: usize) -> String {
    let best = contenders(records)[0];
    let label =
        if best.variant.is_empty() { String::new() } else { format!(" ({})", best.variant) };
    format!(
        "For at least {least} terms, the fastest of {} candidates is length {} modulo {}{label}, in {}.\n",
        records.len(),
        best.length,
        best.prime,
        duration(best.ns).trim_end(),
    )
}
