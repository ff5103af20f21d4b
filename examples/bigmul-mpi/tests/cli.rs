//! Drives the real binary under `mpirun`. num-bigint is the oracle, and so is the bigmul that the
//! variable `BIGMUL` names, if it is set.

#[path = "../../../crates/ntt-mpi/tests/launcher/mod.rs"]
mod launcher;

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;
use std::process::Command;

use ntt_mpi::ntt::internal::files::Destination;
use num_bigint::BigUint;
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_bigmul-mpi");

/// A folder with the operands `a` and `b`, and an old `out`.
struct Job(TempDir);

impl Job {
    fn new(a: &[u8], b: &[u8]) -> Self {
        let job = Self(TempDir::new().unwrap());
        for (name, bytes) in [("a", a), ("b", b), ("out", b"old")] {
            fs::write(job.path(name), bytes).unwrap();
        }
        job
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// One rank for each shell script, in which `"$@"` is the command. Returns success and what it said.
    fn run(&self, scripts: &[&str], flags: &[&str]) -> (bool, String) {
        let mut command = launcher::mpirun();
        for (rank, script) in scripts.iter().enumerate() {
            command
                .args((rank > 0).then_some(":"))
                .args(["-n", "1", "sh", "-c", script, "sh", PROGRAM]);
            command.args(["@a", "@b", "-o", "out"]).args(flags);
        }
        let ended = command.current_dir(&self.0).output().unwrap();
        let said = String::from_utf8_lossy(&ended.stderr).into_owned();
        assert!(!said.contains("time limit"), "{said}");
        (ended.status.success(), said)
    }

    /// The last of three ranks does `first` before it starts.
    #[track_caller]
    fn fails(&self, first: &str, message: &str) {
        let files = fs::read_dir(&self.0).unwrap().count();
        let (succeeded, said) =
            self.run(&[PLAIN, PLAIN, &format!("{first}; {PLAIN}")], &["--quiet"]);
        let ours = Vec::from_iter(said.lines().filter(|line| line.starts_with("bigmul-mpi")));
        assert!(!succeeded && ours.len() == 1 && ours[0].contains(message), "{said}");
        assert_eq!(fs::read(self.path("out")).unwrap(), b"old");
        assert_eq!(fs::read_dir(&self.0).unwrap().count(), files);
    }
}

const PLAIN: &str = r#"exec "$@""#;

fn random(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

#[test]
fn the_same_bytes_as_bigmul_on_any_ranks_and_back_ends() {
    let big = BigUint::from_bytes_le;
    let odd = random(21, 1);
    // The product is a power of two and a little more, so a carry crosses every rank.
    let cofactor = ((BigUint::from(1u8) << 200_000u32) / big(&odd) + 1u8).to_bytes_le();
    let pairs = [
        (vec![], random(100, 1)),
        (vec![6], vec![7, 0]),
        (random(3, 1), random(30_001, 2)),
        (vec![0xff; 20_003], vec![0xff; 20_003]),
        (cofactor, odd),
    ];
    let scripts =
        ["avx512", "scalar", "avx2"].map(|name| format!("export NTT_BACKEND={name}; {PLAIN}"));
    for (a, b) in pairs {
        let (job, product) = (Job::new(&a, &b), big(&a) * big(&b));
        let expected = &product.to_bytes_le()[..product.bits().div_ceil(8) as usize];
        if let Some(bigmul) = std::env::var_os("BIGMUL") {
            let ended = Command::new(bigmul)
                .args(["--raw", "@a", "@b"])
                .current_dir(&job.0)
                .output()
                .unwrap();
            assert!(ended.status.success() && ended.stdout == expected);
        }
        for ranks in [1, 2, 3, 5, 8] {
            fs::write(job.path("out"), "old").unwrap();
            let scripts = Vec::from_iter(scripts.iter().map(String::as_str).cycle().take(ranks));
            assert_eq!(job.run(&scripts, &["--quiet"]), (true, String::new()));
            assert!(fs::read(job.path("out")).unwrap() == expected, "{} bytes on {ranks}", a.len());
            assert_eq!(fs::read_dir(&job.0).unwrap().count(), 3);
        }
    }
}

#[test]
fn stats_short_messages_and_an_output_that_links_to_an_operand() {
    let (a, b) = (random(9000, 1), random(8000, 2));
    let job = Job::new(&a, &b);
    fs::remove_file(job.path("out")).and_then(|()| symlink("a", job.path("out"))).unwrap();
    fs::set_permissions(job.path("a"), Permissions::from_mode(0o604)).unwrap();
    let (succeeded, said) =
        job.run(&[PLAIN; 3], &["--stats", "--message-limit", "100", "--threads", "2"]);
    assert!(
        succeeded && ["rows:", "transposes:", "total:"].iter().all(|row| said.contains(row)),
        "{said}"
    );

    let sent = said.lines().find(|line| line.starts_with("sent:")).unwrap();
    let sent = Vec::from_iter(sent.split(' ').filter_map(|word| word.parse::<u64>().ok()));
    assert!(sent[0] > 100_000 && sent[0] <= 100 * sent[1]);
    let product = BigUint::from_bytes_le(&a) * BigUint::from_bytes_le(&b);
    assert_eq!(fs::read(job.path("a")).unwrap(), product.to_bytes_le());
    assert_eq!(job.path("a").metadata().unwrap().permissions().mode() & 0o777, 0o604);
}

#[test]
fn a_trial_draft_that_a_killed_run_has_left_is_removed() {
    let job = Job::new(&[6], &[7]);
    std::mem::forget(Destination::find(&job.path("out")).unwrap().trial_draft(".bigmul-").unwrap());
    assert_eq!(fs::read_dir(&job.0).unwrap().count(), 4);
    let (succeeded, said) = job.run(&[PLAIN; 2], &[]);
    assert!(succeeded, "{said}");
    assert_eq!(fs::read(job.path("out")).unwrap(), [42]);
    assert_eq!(fs::read_dir(&job.0).unwrap().count(), 3);
}

#[test]
fn a_file_that_one_rank_lacks_ends_them_all() {
    let job = Job::new(&[1], &[2]);
    fs::create_dir(job.path("elsewhere")).unwrap();
    job.fails("cd elsewhere", "rank 2: cannot read a: No such file");
    fs::write(job.path("elsewhere/a"), [1, 2]).unwrap();
    job.fails("cd elsewhere", "rank 2: a has 2 bytes here, but 1 on rank 0");
    job.fails("export NTT_BACKEND=abacus", "rank 2: NTT_BACKEND is");
}

#[test]
fn exhausted_memory_on_one_rank_ends_them_all() {
    let job = Job::new(&[], &[2]);
    // A third of it can be read within 1 GB, but not multiplied.
    File::create(job.path("a")).unwrap().set_len(600 << 20).unwrap();
    job.fails("ulimit -v 1000000", "rank 2: out of memory");
}

#[test]
fn a_failed_write_on_one_rank_ends_them_all() {
    // The limit, in blocks of 512 bytes, must leave room for MPI's shared memory.
    Job::new(&random(2_200_000, 1), &[2])
        .fails("ulimit -f 4200", "rank 2: cannot write out: File too large");
}

#[test]
fn on_nfs_the_product_is_right_and_its_check_reads_the_server() {
    let mock = concat!(env!("CARGO_TARGET_TMPDIR"), "/nfs.so");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/nfs.c");
    let built = Command::new("cc").args(["-shared", "-fPIC", source, "-o", mock]).status();
    assert!(built.unwrap().success());
    let client = format!("export LD_PRELOAD='{mock}'");

    // Each of three ranks has a part of the second product to write.
    for len in [30_001, 6_500_001] {
        let (a, b) = (random(len, 1), random(9, 2));
        let job = Job::new(&a, &b);
        job.fails(&format!("{client} NFS_SPOILS=1"), "failed its check");
        let script = format!("{client}; {PLAIN}");
        assert_eq!(job.run(&[script.as_str(); 3], &["--quiet"]), (true, String::new()));
        let product = BigUint::from_bytes_le(&a) * BigUint::from_bytes_le(&b);
        assert!(fs::read(job.path("out")).unwrap() == product.to_bytes_le());
    }
}

#[test]
fn a_killed_rank_ends_them_all_and_leaves_the_output() {
    let job = Job::new(&[], &[2]);
    File::create(job.path("a")).unwrap().set_len(400 << 20).unwrap();
    // The kernel kills it after a second of work.
    let doomed = &format!("ulimit -t 1; {PLAIN}");
    for scripts in [[doomed, PLAIN], [PLAIN, doomed]] {
        let (succeeded, said) = job.run(&scripts, &["--threads", "1"]);
        assert!(!succeeded && said.contains("signal 9"), "{said}");
        assert_eq!(fs::read(job.path("out")).unwrap(), b"old");
    }
}

#[test]
fn misuse_is_explained_once() {
    let job = Job::new(&[1], &[2]);
    let (succeeded, said) = job.run(&[PLAIN; 3], &["@c"]);
    assert!(!succeeded && said.matches("unexpected argument").count() == 1, "{said}");
    // A world of one rank, which another launcher claims is one of four.
    let (succeeded, said) = job.run(&[r#"unset OMPI_COMM_WORLD_SIZE; PMI_SIZE=4 exec "$@""#], &[]);
    assert!(!succeeded && said.contains("PMI_SIZE is 4, but MPI sees one rank"), "{said}");
}
