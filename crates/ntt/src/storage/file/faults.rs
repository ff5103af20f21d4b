//! Lets a test watch, and fail, what is done to the files under one folder.

use super::Action;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

type Fault = Arc<dyn Fn(&Path, &Action) -> io::Result<()> + Send + Sync>;

static HOOKS: Mutex<Vec<(PathBuf, Fault)>> = Mutex::new(Vec::new());

/// Runs `work`, with `hook` called before each action.
pub(crate) fn during<R>(
    folder: &Path,
    hook: impl Fn(&Path, &Action) -> io::Result<()> + Send + Sync + 'static,
    work: impl FnOnce() -> R,
) -> R {
    HOOKS.lock().unwrap().push((folder.into(), Arc::new(hook)));
    let result = work();
    HOOKS.lock().unwrap().retain(|(hooked, _)| hooked != folder);
    result
}

pub(super) fn check(path: &Path, action: &Action) -> io::Result<()> {
    let found = HOOKS.lock().unwrap().iter().find(|(folder, _)| path.starts_with(folder)).cloned();
    found.map_or(Ok(()), |(_, hook)| hook(path, action))
}
