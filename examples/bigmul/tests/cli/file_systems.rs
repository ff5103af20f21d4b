//! File systems that lack an operation or live in memory. `mock.c` stands in for the first kind, and
//! for a cgroup. It is compiled by `cc`, which Rust links with.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use tempfile::TempDir;

use crate::support::{BIGMUL, Folder, Run, random_bytes, raw_product};

const ENOLCK: i32 = 37;
const ENOSYS: i32 = 38;
const ENOTSUP: i32 = 95;
const EDQUOT: i32 = 122;

static MOCK: LazyLock<PathBuf> = LazyLock::new(|| {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/mock.c");
    let library = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bigmul-mock.so");
    let built = Command::new("cc").args(["-shared", "-fPIC", source, "-o"]).arg(&library).status();
    assert!(built.unwrap().success());
    library
});

/// Operands `a` and `b` and an old `out` on a disk, and an empty folder in memory.
struct Case {
    folder: Folder,
    product: Vec<u8>,
    tmpfs: TempDir,
}

impl Case {
    fn new(lens: [usize; 2]) -> Self {
        // Sparse operands keep the oracle quick.
        let [a, b] = lens.map(|len| [vec![0; len - 999], random_bytes(999, len as u64)].concat());
        let top = raw_product(&[&a[lens[0] - 999..], &b[lens[1] - 999..]]);
        let product = [vec![0; lens[0] + lens[1] - 2 * 999], top].concat();
        let folder = Folder::new().with("a", a).with("b", b).with("out", "old");
        Self { folder, product, tmpfs: TempDir::new_in("/dev/shm").unwrap() }
    }

    fn in_memory(&self, name: &str) -> String {
        self.tmpfs.path().join(name).display().to_string()
    }

    fn bigmul(&self, args: &[&str]) -> Command {
        let mut command = self.folder.command(BIGMUL);
        command.env("LD_PRELOAD", &*MOCK).args(["--raw", "@a", "@b"]).args(args);
        command
    }

    fn failing(&self, calls: &str, errno: i32, args: &[&str]) -> Run {
        Run::of(self.bigmul(args).env("MOCK_FAIL", calls).env("MOCK_ERRNO", errno.to_string()))
    }

    /// Runs in a cgroup whose file `limit` leaves `mebibytes`.
    fn limited(&self, limit: &str, mebibytes: u64, args: &[&str]) -> Run {
        let group =
            Folder::new().with("cgroup", "0::/\n").with(limit, (mebibytes << 20).to_string());
        let mount = format!("3 2 0:26 / {} rw - cgroup2 cgroup2 rw\n", group.path("").display());
        let group = group.with("mountinfo", mount);
        Run::of(self.bigmul(args).env("MOCK_PROC", group.path("")))
    }

    #[track_caller]
    fn wrote(&self, run: &Run, output: &str, message: &str) {
        assert!(run.code == Some(0) && run.stderr.contains(message), "{}", run.stderr);
        assert!(self.folder.bytes(output) == self.product);
        fs::write(self.folder.path(output), "old").unwrap();
        assert_eq!(self.folder.file_count(), 3);
    }
}

const ON_DISK: [&str; 4] = ["-o", "out", "--memory", "16M"];

#[test]
fn without_locks_it_warns_once_and_goes_on() {
    let case = Case::new([600_000, 500_000]);
    for errno in [ENOSYS, ENOLCK, ENOTSUP] {
        let run = case.failing("flock", errno, &ON_DISK);
        case.wrote(&run, "out", "cannot be locked");
    }
    let run = case.failing("flock", ENOSYS, &[&["@out"], &ON_DISK[..]].concat());
    assert_eq!((run.code, run.stderr.matches("cannot be locked").count()), (Some(0), 1));
}

#[test]
fn an_unsupported_sync_or_chmod_is_no_failure_but_a_failed_one_is() {
    let case = Case::new([600_000, 500_000]);
    for args in [&ON_DISK[..2], &ON_DISK] {
        for call in ["fsync", "fchmod"] {
            fs::set_permissions(case.folder.path("out"), Permissions::from_mode(0o666)).unwrap();
            case.failing(call, EDQUOT, args).fails(1, "quota exceeded");
            assert_eq!(case.folder.read("out"), "old");
            case.wrote(&case.failing(call, ENOTSUP, args), "out", "");
        }
    }
}

#[test]
fn a_write_that_fails_only_on_closing_leaves_no_file() {
    let case = Case::new([1000, 1000]);
    case.failing("close", EDQUOT, &["-o", "new"]).fails(1, "quota exceeded");
    assert_eq!(case.folder.file_count(), 3);
}

#[test]
fn the_default_scratch_folder_is_on_a_disk() {
    let case = Case::new([4 << 20, 4 << 20]);
    let output = case.in_memory("p");
    for limit in ["memory.max", "memory.high"] {
        let run = case.limited(limit, 30, &["-o", &output]);
        case.wrote(&run, &output, "MiB in ./.bigmul-scratch-");
        assert!(!run.stderr.contains("warning"));
    }
}

#[test]
fn an_output_in_memory_counts_against_the_cgroup() {
    let case = Case::new([4 << 20, 4 << 20]);
    let output = case.in_memory("p");
    case.limited("memory.max", 50, &["-o", "out"]).is_silent();
    case.wrote(&case.limited("memory.max", 50, &["-o", &output]), &output, "working on disk");
    case.wrote(&case.limited("memory.max", 20, &["-o", "out"]), "out", "working on disk");
    case.limited("memory.max", 20, &["-o", &output]).fails(1, "but the limit leaves 12 MiB");
}

#[test]
fn a_scratch_folder_in_memory_is_warned_of_and_counted() {
    let case = Case::new([4 << 20, 4 << 20]);
    let scratch = case.in_memory("");
    let args = ["-o", "out", "--scratch", &scratch];
    case.limited("memory.max", 30, &args).fails(1, "is in memory too, but the limit leaves 30 MiB");
    let run = Run::of(case.bigmul(&args).args(["--memory", "30M"]));
    case.wrote(&run, "out", "MiB of memory, which is over the limit");

    // A lopsided product's scratch is no larger than the product.
    let case = Case::new([8 << 20, 1000]);
    let limited = case.limited("memory.max", 30, &args);
    for run in [limited, Run::of(case.bigmul(&args).args(["--memory", "30M"]))] {
        let (_, rest) = run.stderr.split_once("this product takes up to ").unwrap();
        assert!(rest.split(' ').next().unwrap().parse::<u64>().unwrap() <= 30, "{}", run.stderr);
    }
    assert!(case.folder.bytes("out") == case.product);
}

#[test]
fn an_endless_pipe_cannot_fill_a_scratch_folder_in_memory() {
    let case = Case::new([1000, 1000]);
    let run = case.limited("memory.max", 30, &["@/dev/zero", "--scratch", &case.in_memory("")]);
    run.fails(1, "it is in memory, and the memory limit has no room");
}
