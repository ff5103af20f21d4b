//! Writing the records and their plot, and reading records back.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bench_harness::cpu::Cpu;
use ntt::internal::files::{Destination, Durability};
use serde::{Deserialize, Serialize};

use crate::args::Args;
use crate::chart;
use crate::record::Record;

const DRAFT_PREFIX: &str = ".ntt-bench-";

/// The contents of a JSON file.
#[derive(Serialize, Deserialize)]
struct Document {
    cpu: String,
    cache_bytes: Vec<usize>,
    records: Vec<Record>,
}

type Encode = fn(&Cpu, &[Record]) -> Result<Vec<u8>>;

/// Where something is written.
enum Target {
    Stdout,
    /// A regular file, which is replaced whole or not at all.
    File(Destination),
    /// A pipe or a device.
    Stream(PathBuf),
}

/// The files that were asked for.
pub struct Outputs(Vec<(Target, Encode)>);

impl Outputs {
    /// Makes sure that each file can be written, and changes none.
    pub fn find(args: &Args) -> Result<Self> {
        let wanted: [(_, Encode); 3] =
            [(&args.csv, csv), (&args.json, json), (&args.plot, chart::svg)];
        let mut outputs = Vec::<(Target, Encode)>::new();
        for (path, encode) in wanted {
            let Some(path) = path else { continue };
            let target =
                Target::find(path).with_context(|| format!("cannot write {}", path.display()))?;
            let is_free = outputs.iter().all(|(other, _)| other.path() != target.path());
            ensure!(is_free, "two outputs would both go to {}", path.display());
            outputs.push((target, encode));
        }
        Ok(Self(outputs))
    }

    pub fn takes_stdout(&self) -> bool {
        self.0.iter().any(|(target, _)| matches!(target, Target::Stdout))
    }

    /// Tries every file, and returns the first error.
    pub fn write(&self, cpu: &Cpu, records: &[Record]) -> Result<()> {
        let write = |(target, encode): &(Target, Encode)| {
            let written = target.write(&encode(cpu, records)?);
            written.with_context(|| format!("cannot write {}", target.path().display()))
        };
        Vec::from_iter(self.0.iter().map(write)).into_iter().collect()
    }
}

impl Target {
    fn find(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") || path == Path::new("/dev/stdout") {
            return Ok(Self::Stdout);
        }
        if fs::metadata(path).is_ok_and(|file| !file.is_file() && !file.is_dir()) {
            return Ok(Self::Stream(path.into()));
        }
        let destination = Destination::find(path)?;
        destination.try_out(DRAFT_PREFIX)?;
        Ok(Self::File(destination))
    }

    fn path(&self) -> &Path {
        match self {
            Self::Stdout => Path::new("standard output"),
            Self::File(destination) => destination.path(),
            Self::Stream(path) => path,
        }
    }

    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Stdout => io::stdout().write_all(bytes),
            Self::Stream(path) => OpenOptions::new().write(true).open(path)?.write_all(bytes),
            Self::File(destination) => {
                let draft = destination.draft(DRAFT_PREFIX, None)?;
                draft.file().write_all(bytes)?;
                draft.publish(Durability::OldOrNew)
            }
        }
    }
}

fn csv(_: &Cpu, records: &[Record]) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    records.iter().try_for_each(|record| writer.serialize(record))?;
    Ok(writer.into_inner()?)
}

fn json(cpu: &Cpu, records: &[Record]) -> Result<Vec<u8>> {
    let document = Document {
        cpu: cpu.name.clone(),
        cache_bytes: cpu.cache_bytes.clone(),
        records: records.into(),
    };
    Ok((serde_json::to_string_pretty(&document)? + "\n").into_bytes())
}

/// The records of a CSV or a JSON file, whichever it holds.
pub fn read(path: &Path) -> Result<Vec<Record>> {
    let text = decode(&fs::read(path)?)?;
    let text = text.trim_start_matches('\u{feff}').trim_start();
    let records: Vec<Record> = if text.starts_with('{') {
        serde_json::from_str::<Document>(text)?.records
    } else {
        csv::Reader::from_reader(text.as_bytes()).deserialize().collect::<Result<_, _>>()?
    };
    let is_timed = |record: &Record| record.length > 0 && record.ns > 0.0 && record.ns.is_finite();
    ensure!(
        !records.is_empty() && records.iter().all(is_timed),
        "it is not a file that --csv or --json wrote: every record needs a `length` and a positive `ns`"
    );
    Ok(records)
}

/// UTF-8, or the UTF-16 that Windows PowerShell makes of redirected output.
fn decode(bytes: &[u8]) -> Result<String> {
    let text = match bytes.strip_prefix(&[0xff, 0xfe]) {
        Some(units) => {
            let units = units.as_chunks().0.iter().map(|&unit| u16::from_le_bytes(unit));
            char::decode_utf16(units).collect::<Result<_, _>>().ok()
        }
        None => str::from_utf8(bytes).ok().map(String::from),
    };
    text.context("it is not text")
}
