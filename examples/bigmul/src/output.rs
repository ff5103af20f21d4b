//! Where products go: a stream, or a file that is replaced whole or not at all.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use ntt::internal::files::{self, Destination, Draft, Durability};

use crate::descriptor::{self, Target};
use crate::error::{Error, Result};
use crate::number::Number;

const DRAFT_PREFIX: &str = ".bigmul-";

pub struct Output {
    name: String,
    sink: Sink,
    /// Whether it ends up in a file on a tmpfs, which takes memory.
    pub is_in_memory: bool,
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

        let path = path.filter(|&path| path != Path::new("-"));
        let (name, sink) = match path {
            Some(path) => (path.display().to_string(), Sink::open(path)),
            None => ("standard output".into(), Ok(Sink::stream(io::stdout()))),
        };
        let sink = sink.map_err(|source| Error::Write { name: name.clone(), source })?;
        let is_in_memory = match (&sink, path.unwrap_or(Path::new("/dev/stdout"))) {
            (Sink::File(file), _) => files::is_in_memory(file.destination.folder()),
            (Sink::Stream(_), path) => path.is_file() && files::is_in_memory(path),
        };
        Ok(Self { name, sink, is_in_memory })
    }

    /// The file that is replaced, unless the output is a stream.
    pub fn path(&self) -> Option<&Path> {
        if let Sink::File(file) = &self.sink { Some(file.destination.path()) } else { None }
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

    /// For a product whose checkpoint is about to be given up, so that the output must be synced. Its
    /// draft replaces any that a killed run in the same `locked_folder` has left.
    pub fn make_durable(&mut self, locked_folder: Option<PathBuf>) {
        if let Sink::File(file) = &mut self.sink {
            (file.durability, file.locked_folder) = (Durability::Synced, locked_folder);
        }
    }

    /// Puts the file at `path` in place, instead of a draft. Returns false, with nothing written, if
    /// the output is a stream or on another disk.
    pub fn take_over(&self, path: &Path) -> Result<bool> {
        let Sink::File(file) = &self.sink else { return Ok(false) };
        let failed = |source| Error::Write { name: self.name.clone(), source };
        file.destination.take_over(path).map_err(failed)
    }

    /// Puts the file in place. Dropping the output instead leaves the old one as it was.
    pub fn commit(self) -> Result<()> {
        let Self { name, sink, .. } = self;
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
        if descriptor::is_windows_device(path) {
            return OpenOptions::new().write(true).open(path).map(Self::stream);
        }
        let append = || OpenOptions::new().append(true).open(path).map(Self::stream);
        // A name for an open descriptor, such as /dev/stdout, is a stream even onto a file.
        match descriptor::resolve(path)? {
            // Writing nothing finds out now whether it is open for writing.
            Target::Own(mut file) => file.write(&[]).map(|_| Self::stream(file)),
            Target::Foreign => append(),
            Target::Path if fs::metadata(path).is_ok_and(|found| !found.is_file()) => append(),
            Target::Path => Ok(Self::File(Box::new(Replacement::new(path)?))),
        }
    }
}

/// A file that is replaced. It has no draft until there is a product, so an interrupt leaves no litter.
struct Replacement {
    destination: Destination,
    draft: Option<BufWriter<Draft>>,
    durability: Durability,
    locked_folder: Option<PathBuf>,
}

impl Replacement {
    fn new(path: &Path) -> io::Result<Self> {
        let destination = Destination::find(path)?;
        destination.try_out(DRAFT_PREFIX)?;
        Ok(Self { destination, draft: None, durability: Durability::OldOrNew, locked_folder: None })
    }

    fn draft(&mut self) -> io::Result<&mut impl Write> {
        let draft = self.take_draft()?;
        Ok(self.draft.insert(draft))
    }

    fn take_draft(&mut self) -> io::Result<BufWriter<Draft>> {
        let create = || self.destination.draft(DRAFT_PREFIX, self.locked_folder.as_deref());
        self.draft.take().map_or_else(|| create().map(BufWriter::new), Ok)
    }

    fn commit(mut self) -> io::Result<()> {
        self.take_draft()?.into_inner()?.publish(self.durability)
    }
}
