//! The scratch folder, and what bigmul itself keeps there.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::Factor;
use crate::args::Args;
use crate::descriptor::folder_of;
use crate::error::{Error, Result};
use crate::input::Digits;
use crate::output::Output;

/// A container's limit counts pages that are not written back yet, so they are kept to this.
const UNSYNCED_BYTES: u64 = 8 << 20;

pub struct Folder {
    path: PathBuf,
    /// Whether it is bigmul's own, and goes once it is empty.
    is_default: bool,
}

impl Folder {
    /// That of `--scratch`. Otherwise one beside the output, or in the current folder, with a name
    /// that the same command finds again. The system's folder for temporary files is often in RAM.
    pub fn new(args: &Args, output: &Output) -> Result<Self> {
        if let Some(path) = &args.scratch {
            return Ok(Self { path: path.clone(), is_default: false });
        }
        let (parent, key) = match output.path() {
            Some(path) => (folder_of(path), path.file_name().unwrap_or_default().into()),
            None => (Path::new("."), args.operands.join(OsStr::new(" "))),
        };
        let path = parent.join(format!(".bigmul-scratch-{}", tag(&key)));
        create(&path).map(|()| Self { path, is_default: true })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// For the output's draft. The run after a crash finds it, and no other run has it.
    pub fn draft_name(&self) -> String {
        let path = fs::canonicalize(&self.path).unwrap_or_else(|_| self.path.clone());
        format!(".bigmul-{}", tag(path.as_os_str()))
    }

    /// The scratch folder of one of the earlier products of many factors, counted from 1.
    pub fn for_step(&self, step: usize) -> Result<PathBuf> {
        create(&self.step_path(step)).map(|()| self.step_path(step))
    }

    pub fn remove_steps(&self) -> Result<()> {
        let mut steps = (1..).map(|step| self.step_path(step)).take_while(|path| path.is_dir());
        steps.try_for_each(|path| {
            fs::remove_dir_all(&path).map_err(|source| cannot_write(&path, source))
        })
    }

    /// A file with no name, which goes when the process ends. Errors in reading it call it `name`.
    pub fn spool(&self, name: &str) -> Result<Spool> {
        let file =
            tempfile::tempfile_in(&self.path).map_err(|source| cannot_write(&self.path, source))?;
        let file = BufWriter::with_capacity(1 << 16, file);
        Ok(Spool { name: name.into(), folder: self.path.clone(), file, len: 0 })
    }

    fn step_path(&self, step: usize) -> PathBuf {
        self.path.join(format!("bigmul-step-{step}"))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        if self.is_default {
            // This fails, as it should, while there is a checkpoint.
            let _ = fs::remove_dir(&self.path);
        }
    }
}

/// A factor that has to be copied before the library can read it.
pub struct Spool {
    name: String,
    folder: PathBuf,
    file: BufWriter<File>,
    len: u64,
}

impl Spool {
    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).map_err(|source| cannot_write(&self.folder, source))
    }

    pub fn finish(self) -> Result<Factor> {
        let file = self
            .file
            .into_inner()
            .map_err(|error| cannot_write(&self.folder, error.into_error()))?;
        Ok(Factor { name: self.name, file, bytes: 0..self.len })
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (before, written) = (self.len, self.file.write(bytes)?);
        self.len += written as u64;
        if self.len / UNSYNCED_BYTES > before / UNSYNCED_BYTES {
            self.file.get_ref().sync_data()?;
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Digits for Spool {
    fn is_empty(&self) -> bool {
        self.len == 0
    }

    fn append(&mut self, digits: &str) -> Result<()> {
        self.push(digits.as_bytes())
    }
}

fn create(path: &Path) -> Result<()> {
    match fs::create_dir(path) {
        Err(_) if path.symlink_metadata().is_ok_and(|found| found.is_dir()) => Ok(()),
        result => result.map_err(|source| cannot_write(path, source)),
    }
}

fn cannot_write(folder: &Path, source: io::Error) -> Error {
    Error::Write { name: format!("in the scratch folder {}", folder.display()), source }
}

fn tag(key: &OsStr) -> String {
    format!("{:08x}", crc32fast::hash(key.as_encoded_bytes()))
}
