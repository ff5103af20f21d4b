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

    pub fn write(&mut self, product: &Number) -> Result<()> {
        let written = match &mut self.sink {
            // Flushed, since the next line of input may be waiting for this answer.
            Sink::Stream(stream) => writeln!(stream, "{product}").and_then(|()| stream.flush()),
            Sink::File(file) => file.draft().and_then(|draft| writeln!(draft, "{product}")),
        };
        written.map_err(|source| {
            let name = self.name.clone();
            Error::Write { name, source }
        })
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
}

impl Replacement {
    fn new(target: PathBuf, existing: Option<Metadata>) -> io::Result<Self> {
        let replacement = Self { target, existing, draft: None };
        // A trial only: with no draft until there is a product, an interrupt leaves no litter.
        replacement.create_draft()?;
        Ok(replacement)
    }

    fn draft(&mut self) -> io::Result<&mut impl Write> {
        let draft = self.draft.take().map_or_else(|| self.create_draft(), Ok)?;
        Ok(self.draft.insert(draft))
    }

    fn create_draft(&self) -> io::Result<BufWriter<NamedTempFile>> {
        let draft = tempfile::Builder::new()
            .prefix(".bigmul-")
            .make_in(folder_of(&self.target), |path| File::create_new(path))?;
        if let Some(existing) = &self.existing {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                copy_attributes(&self.target, draft.as_file())?;
                // Only root may give a file away, but any member may keep its group.
                let _ = fchown(&draft, None, Some(existing.gid()));
                let _ = fchown(&draft, Some(existing.uid()), None);
            }
            draft.as_file().set_permissions(existing.permissions())?;
        }
        Ok(BufWriter::new(draft))
    }

    fn commit(mut self) -> io::Result<()> {
        let draft = self.draft.take().map_or_else(|| self.create_draft(), Ok)?;
        let draft = draft.into_inner()?;
        if self.existing.is_some() {
            // The new contents must be on disk before the old ones are given up.
            draft.as_file().sync_all()?;
        }
        draft.persist(&self.target)?;
        Ok(())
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
