//! Running bigmul in a scratch folder.

use std::fs;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::{Command, Output};

use num_bigint::{BigInt, BigUint};
use tempfile::TempDir;

pub const BIGMUL: &str = env!("CARGO_BIN_EXE_bigmul");

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        // The system's folder for temporary files may be in memory, which bigmul treats differently.
        Self(TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn file_count(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0);
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        self.feed(args, "")
    }

    pub fn feed(&self, args: &[&str], input: impl AsRef<[u8]>) -> Run {
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(input.as_ref()).unwrap();
        stdin.rewind().unwrap();
        Run::of(self.command(BIGMUL).args(args).stdin(stdin))
    }
}

pub fn run(args: &[&str]) -> Run {
    Folder::new().run(args)
}

/// Runs a shell script in which `$0` is bigmul.
#[cfg(target_os = "linux")]
pub fn shell(folder: &Folder, script: &str) -> Run {
    Run::of(folder.command("sh").args(["-c", script, BIGMUL]))
}

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let Output { status, stdout, stderr } = command.output().unwrap();
        Self {
            code: status.code(),
            stdout: String::from_utf8(stdout).unwrap(),
            stderr: String::from_utf8(stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn prints(&self, expected: impl ToString) {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        let expected = expected.to_string() + "\n";
        assert!(self.stdout == expected, "got {:.80}, expected {expected:.80}", self.stdout);
    }

    #[track_caller]
    pub fn is_silent(&self) {
        assert_eq!((self.code, &*self.stdout, &*self.stderr), (Some(0), "", ""));
    }

    #[track_caller]
    pub fn fails(&self, code: i32, message: &str) {
        assert_eq!((self.code, &*self.stdout), (Some(code), ""), "{}", self.stderr);
        assert!(self.stderr.contains(message), "no {message:?} in {}", self.stderr);
    }
}

pub fn random_digits(len: usize, seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..len).map(|i| rng.char(if i == 0 { '1' } else { '0' }..='9')).collect()
}

pub fn random_bytes(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// As `--raw` writes it.
pub fn raw_product(factors: &[&[u8]]) -> Vec<u8> {
    let product: BigUint = factors.iter().map(|bytes| BigUint::from_bytes_le(bytes)).product();
    product.to_bytes_le()[..product.bits().div_ceil(8) as usize].into()
}

pub fn big(decimal: &str) -> BigInt {
    decimal.parse().unwrap()
}

pub fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}
