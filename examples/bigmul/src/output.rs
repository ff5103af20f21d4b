//! Where products go: a stream, or a file that is replaced whole or not at all.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::descriptor::{self, Target, folder_of};
use crate::error::{Error, Result};
use crate::number::Number;

pub struct Output {
    name: String,
    sink: Sink,
}

enum Sink {
    Stream(BufWriter<Box<dyn Write>>),
    File(Box<Replacement>),
}

impl Output {
    /// Opens `path` or standard output, so that a bad path is reported before any work.
    pub fn new(path: Option<&Path>) -> Result<Self> {
        // With a handler in place, passing `ulimit -f` is a write error and not a kill.
        #[cfg(unix)]
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default());

        let (name, sink) = match path.filter(|&path| path != Path::new("-")) {
            Some(path) => (path.display().to_string(), Sink::open(path)),
            None => ("standard output".into(), Ok(Sink::stream(io::stdout()))),
        };
        match sink {
            Ok(sink) => Ok(Self { name, sink }),
            Err(source) => Err(Error::Write { name, source }),
        }
    }

    /// The file that is replaced, unless the output is a stream.
    pub fn path(&self) -> Option<&Path> {
        if let Sink::File(file) = &self.sink { Some(&file.target) } else { None }
    }

    pub fn write(&mut self, product: &Number) -> Result<()> {
        self.write_with(|out, name| {
            writeln!(out, "{product}").map_err(|source| Error::Write { name: name.into(), source })
        })
    }

    /// Lets `write` write one product. It is given the output's name too.
    pub fn write_with(
        &mut self,
        write: impl FnOnce(&mut dyn Write, &str) -> Result<()>,
    ) -> Result<()> {
        let failed = |source| Error::Write { name: self.name.clone(), source };
        match &mut self.sink {
            // Flushed, since the next line of input may be waiting for this answer.
            Sink::Stream(stream) => {
                write(stream, &self.name).and_then(|()| stream.flush().map_err(failed))
            }
            Sink::File(file) => write(file.draft().map_err(failed)?, &self.name),
        }
    }

    /// For a product that is worth keeping through a crash. Its draft replaces any of this `name`
    /// that a killed run has left, and is synced.
    pub fn name_draft(&mut self, name: &str) {
        if let Sink::File(file) = &mut self.sink {
            file.draft_name = Some(name.into());
        }
    }

    /// Puts the synced file at `path` in place, instead of a draft. Returns false, with nothing
    /// written, if the output is a stream or on another disk.
    pub fn take_over(&self, path: &Path) -> Result<bool> {
        let Sink::File(file) = &self.sink else { return Ok(false) };
        // The draft is the way for whatever cannot be renamed, and reports what is wrong.
        let prepared =
            File::options().write(true).open(path).and_then(|new| file.hand_on_attributes(&new));
        if prepared.and_then(|()| fs::rename(path, &file.target)).is_err() {
            return Ok(false);
        }
        sync_folder_of(&file.target)
            .map_err(|source| Error::Write { name: self.name.clone(), source })?;
        Ok(true)
    }

    /// Puts the file in place. Dropping the output instead leaves the old one as it was.
    pub fn commit(self) -> Result<()> {
        let Self { name, sink } = self;
        match sink {
            Sink::Stream(_) => Ok(()),
            Sink::File(file) => file.commit().map_err(|source| Error::Write { name, source }),
        }
    }
}

impl Sink {
    fn stream(stream: impl Write + 'static) -> Self {
        Self::Stream(BufWriter::new(Box::new(stream)))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            found => Some(found?),
        };
        let append = || OpenOptions::new().append(true).open(path);
        // A name for an open descriptor, such as /dev/stdout, is a stream even onto a file.
        let target = match descriptor::resolve(path)? {
            // Writing nothing finds out now whether it is open for writing.
            Target::Own(mut file) => return file.write(&[]).map(|_| Self::stream(file)),
            Target::Foreign => return append().map(Self::stream),
            Target::Path(target) => target,
        };
        if let Some(existing) = &existing {
            // This also refuses a write-protected file, which renaming would replace regardless.
            let file = append()?;
            if !existing.is_file() {
                return Ok(Self::stream(file));
            }
        }
        Ok(Self::File(Box::new(Replacement::new(target, existing)?)))
    }
}

/// A draft beside the target, renamed over it once complete.
struct Replacement {
    target: PathBuf,
    existing: Option<Metadata>,
    draft: Option<BufWriter<NamedTempFile>>,
    /// Instead of a random one.
    draft_name: Option<String>,
}

impl Replacement {
    fn new(target: PathBuf, existing: Option<Metadata>) -> io::Result<Self> {
        let replacement = Self { target, existing, draft: None, draft_name: None };
        // A trial only: with no draft until there is a product, an interrupt leaves no litter.
        replacement.hand_on_attributes(&tempfile::tempfile_in(folder_of(&replacement.target))?)?;
        Ok(replacement)
    }

    fn draft(&mut self) -> io::Result<&mut impl Write> {
        let draft = self.draft.take().map_or_else(|| self.create_draft(), Ok)?;
        Ok(self.draft.insert(draft))
    }

    fn create_draft(&self) -> io::Result<BufWriter<NamedTempFile>> {
        let (folder, mut builder) = (folder_of(&self.target), tempfile::Builder::new());
        builder.prefix(".bigmul-");
        if let Some(name) = &self.draft_name {
            let _ = fs::remove_file(folder.join(name));
            builder.prefix(name).rand_bytes(0);
        }
        let draft = builder.make_in(folder, |path| File::create_new(path))?;
        self.hand_on_attributes(draft.as_file())?;
        Ok(BufWriter::new(draft))
    }

    fn hand_on_attributes(&self, new: &File) -> io::Result<()> {
        let Some(existing) = &self.existing else { return Ok(()) };
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            copy_attributes(&self.target, new)?;
            // Only root may give a file away, but any member may keep its group.
            let _ = fchown(new, None, Some(existing.gid()));
            let _ = fchown(new, Some(existing.uid()), None);
        }
        new.set_permissions(existing.permissions())
    }

    fn commit(mut self) -> io::Result<()> {
        let draft = self.draft.take().map_or_else(|| self.create_draft(), Ok)?;
        let draft = draft.into_inner()?;
        if self.existing.is_some() || self.draft_name.is_some() {
            // The new contents must be on disk before the old ones, or the checkpoint, are given up.
            draft.as_file().sync_all()?;
        }
        draft.persist(&self.target)?;
        if self.draft_name.is_some() { sync_folder_of(&self.target) } else { Ok(()) }
    }
}

/// Makes a new name last through a power cut, where a folder can be opened and synced.
fn sync_folder_of(path: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder_of(path)).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        result => result,
    }
}

/// Gives `draft` the extended attributes of `old`, which on Linux include the access control list.
#[cfg(unix)]
fn copy_attributes(old: &Path, draft: &File) -> io::Result<()> {
    use xattr::FileExt;

    const ACL: &str = "system.posix_acl_access";
    // The draft may have inherited a list from its folder.
    let _ = draft.remove_xattr(ACL);
    for name in xattr::list(old).into_iter().flatten() {
        let value = xattr::get(old, &name);
        let copied = value.and_then(|value| draft.set_xattr(&name, &value.unwrap_or_default()));
        // Some attributes only root may set. Without its list, though, a file may open to others.
        if name == ACL {
            copied?;
        }
    }
    Ok(())
}
