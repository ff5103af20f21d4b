//! Runs a program and measures the whole process.

use std::ffi::OsStr;
use std::io::{Read, Seek};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

#[derive(Default)]
pub struct Finished {
    pub seconds: f64,
    pub peak_bytes: f64,
    pub output: Vec<u8>,
}

/// Runs `command`, a program and its arguments, to a successful end.
pub fn run(command: &[impl AsRef<OsStr>]) -> Result<Finished> {
    // A file, because a pipe would make the program wait for its reader.
    let mut file = tempfile::tempfile()?;
    // Through GNU time, because a direct child inherits this process's peak memory.
    let mut timed = Command::new("time");
    timed.arg("--format=%M").args(command).stdout(file.try_clone()?);

    let start = Instant::now();
    let ended = timed.output().context("cannot start GNU time")?;
    let seconds = start.elapsed().as_secs_f64();

    let messages = String::from_utf8_lossy(&ended.stderr);
    ensure!(ended.status.success(), "{timed:?} failed: {messages}");
    let peak_kibibytes: f64 = messages.lines().last().unwrap_or_default().parse()?;
    let mut output = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut output)?;
    Ok(Finished { seconds, peak_bytes: peak_kibibytes * 1024.0, output })
}
