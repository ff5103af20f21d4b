//! The scratch folder: where it goes by default, and what bigmul itself keeps there.

use std::cell::Cell;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{env, fs, io};

use ntt::internal::files::is_in_memory;

use super::spool::{Quota, Spool};
use crate::args::Args;
use crate::budget::Budget;
use crate::descriptor::folder_of;
use crate::error::{Error, Result};
use crate::output::Output;

pub struct Folder {
    path: PathBuf,
    /// Whether it is bigmul's own, and goes once it is empty.
    is_default: bool,
    /// Whether it is on a tmpfs.
    pub is_in_memory: bool,
    /// Set once a product has found that its file system has no locks.
    pub has_no_locks: Cell<bool>,
    /// What interrupted products had left there when this run began.
    pub bytes_of_earlier_runs: u64,
    quota: Rc<Quota>,
}

impl Folder {
    /// That of `--scratch`, or else a new one.
    pub fn new(args: &Args, output: &Output, budget: Budget) -> Result<Self> {
        let path = args.scratch.clone().map_or_else(|| create_default(args, output), Ok)?;
        let is_in_memory = is_in_memory(&path);
        // The product is as long as the spools again.
        let limit = budget.enforced.filter(|_| is_in_memory).map_or(u64::MAX, |room| room / 2);
        Ok(Self {
            is_default: args.scratch.is_none(),
            is_in_memory,
            has_no_locks: false.into(),
            bytes_of_earlier_runs: product_bytes_in(&path),
            quota: Rc::new(Quota { used: 0.into(), limit }),
            path,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The folder's canonical path, unless other runs may be using it too.
    pub fn locked_path(&self) -> Option<PathBuf> {
        fs::canonicalize(&self.path).ok().filter(|_| !self.has_no_locks.get())
    }

    /// The scratch folder of one of the earlier products of many factors, counted from 1.
    pub fn for_step(&self, step: usize) -> Result<PathBuf> {
        let path = step_path(&self.path, step);
        create(&path).map(|()| path)
    }

    pub fn remove_steps(&self) -> Result<()> {
        steps(&self.path).try_for_each(|path| {
            fs::remove_dir_all(&path).map_err(|source| cannot_write(&path, source))
        })
    }

    /// A file for the copy of a factor. Errors in reading it call it `name`.
    pub fn spool(&self, name: &str) -> Result<Spool> {
        Spool::new(name, &self.path, self.quota.clone())
    }

    pub fn spooled_bytes(&self) -> u64 {
        self.quota.used.get()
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

/// Creates a folder that the same command finds again: beside the output, or in the current folder if
/// the output is a stream. If that place is in memory, the first usual place on a disk takes over.
fn create_default(args: &Args, output: &Output) -> Result<PathBuf> {
    let (parent, key) = match output.path() {
        Some(path) => (folder_of(path), path.file_name().unwrap_or_default().into()),
        None => (Path::new("."), args.operands.join(OsStr::new(" "))),
    };
    let nearest = parent.join(default_name(&key));
    if is_in_memory(parent) && product_bytes_in(&nearest) == 0 {
        // These places serve outputs from anywhere, so the name depends on the whole path.
        let name = default_name(fs::canonicalize(parent).unwrap_or_default().join(key).as_os_str());
        let places = [".".into(), env::temp_dir(), "/var/tmp".into()].into_iter();
        let on_disk = places.chain(env::home_dir()).filter(|place| !is_in_memory(place));
        if let Some(path) = on_disk.map(|place| place.join(&name)).find(|path| create_private(path))
        {
            return Ok(path);
        }
    }
    create(&nearest).map(|()| nearest)
}

fn default_name(key: &OsStr) -> OsString {
    format!(".bigmul-scratch-{:08x}", crc32fast::hash(key.as_encoded_bytes())).into()
}

fn create(path: &Path) -> Result<()> {
    match fs::create_dir(path) {
        Err(_) if path.symlink_metadata().is_ok_and(|found| found.is_dir()) => Ok(()),
        result => result.map_err(|source| cannot_write(path, source)),
    }
}

/// Whether `path` is now a folder of this user's alone. In `/var/tmp`, anyone could have made it first.
#[cfg(unix)]
fn create_private(path: &Path) -> bool {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};

    let user = rustix::process::geteuid().as_raw();
    fs::DirBuilder::new().mode(0o700).create(path).is_ok()
        || path.symlink_metadata().is_ok_and(|found| found.is_dir() && found.uid() == user)
}

#[cfg(not(unix))]
fn create_private(path: &Path) -> bool {
    create(path).is_ok()
}

fn step_path(folder: &Path, step: usize) -> PathBuf {
    folder.join(format!("bigmul-step-{step}"))
}

fn steps(folder: &Path) -> impl Iterator<Item = PathBuf> {
    (1..).map(|step| step_path(folder, step)).take_while(|path| path.is_dir())
}

/// The bytes of the library's files in `folder` and in its steps' folders.
fn product_bytes_in(folder: &Path) -> u64 {
    let folders = steps(folder).chain([folder.into()]);
    let entries = folders.flat_map(fs::read_dir).flatten().flatten();
    let ours =
        entries.filter(|entry| entry.file_name().to_string_lossy().starts_with("ntt-product."));
    ours.flat_map(|entry| entry.metadata()).map(|found| found.len()).sum()
}

pub(super) fn cannot_write(folder: &Path, source: io::Error) -> Error {
    Error::Write { name: format!("in the scratch folder {}", folder.display()), source }
}
