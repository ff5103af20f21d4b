//! Links, devices, pipes, terminals and resource limits.

use std::fs::{self, Permissions};
use std::io::Write;
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::os::unix::net::UnixStream;
use std::process::Stdio;

use crate::support::{BIGMUL, Folder, Run, random_digits, shell};

#[test]
fn output_keeps_permissions_or_follows_the_umask() {
    let folder = Folder::new().with("old", "1");
    fs::set_permissions(folder.path("old"), Permissions::from_mode(0o604)).unwrap();
    shell(&folder, r#"umask 027; "$0" 2 -o old && "$0" 2 -o new"#).is_silent();
    let mode = |name| folder.path(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!((mode("old"), mode("new")), (0o604, 0o640));
}

#[test]
fn output_follows_links() {
    let folder = Folder::new();
    fs::create_dir(folder.path("sub")).unwrap();
    symlink("../target", folder.path("sub/link")).unwrap();
    // The link dangles the first time.
    for value in ["5", "6"] {
        folder.run(&[value, "-o", "sub/link"]).is_silent();
        assert_eq!(folder.read("target").trim_end(), value);
        assert!(folder.path("sub/link").is_symlink());
    }
    symlink("cycle", folder.path("cycle")).unwrap();
    folder.run(&["2", "-o", "cycle"]).fails(1, "cannot write cycle");
}

#[test]
fn output_to_pipes_and_descriptors() {
    let folder = Folder::new();
    shell(&folder, r#"mkfifo pipe; "$0" 6 7 -o pipe & cat pipe"#).prints(42);
    assert!(folder.path("pipe").metadata().unwrap().file_type().is_fifo());
    folder.run(&["6", "7", "-o", "/dev/null"]).is_silent();
    folder.run(&["6", "7", "-o", "/dev/stdout"]).prints(42);
    shell(&folder, r#"{ echo a; "$0" 6 7 -o /dev/stdout; echo b; } > log"#).is_silent();
    shell(&folder, r#""$0" 5 -o /dev/fd/3 3>> log"#).is_silent();
    assert_eq!(folder.read("log"), "a\n42\nb\n5\n");
}

#[test]
fn a_descriptor_is_written_where_it_stands() {
    let folder = Folder::new();
    shell(&folder, r#"exec 3>f; echo head >&3; "$0" 2 3 -o /dev/fd/3; echo tail >&3"#).is_silent();
    assert_eq!(folder.read("f"), "head\n6\ntail\n");
    shell(&folder, r#""$0" 2 -o /dev/fd/3 3<f"#).fails(1, "cannot write /dev/fd/3");
    shell(&folder, r#""$0" 2 -o /dev/fd/9 9>&-"#).fails(1, "not open");
}

#[test]
fn a_descriptor_may_be_a_socket() {
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    writeln!(ours, "6").and_then(|()| ours.shutdown(Shutdown::Write)).unwrap();
    let script = r#""$0" @/dev/stdin 7 -o /dev/fd/3 3>&0"#;
    let (folder, theirs) = (Folder::new(), OwnedFd::from(theirs));
    Run::of(folder.command("sh").args(["-c", script, BIGMUL]).stdin(theirs)).is_silent();
    assert_eq!(std::io::read_to_string(ours).unwrap(), "42\n");
}

#[test]
fn output_keeps_its_access_list_and_attributes() {
    // Linux's encoding: a version, then tag, rights and id for the owner, user 1234, the group,
    // the mask and the others.
    let entries =
        [(1, 6, u32::MAX), (2, 4, 1234), (4, 0, u32::MAX), (16, 4, u32::MAX), (32, 0, u32::MAX)];
    let entries = entries.into_iter().flat_map(|(tag, rights, id)| [tag | rights << 16, id]);
    let list = Vec::from_iter([2].into_iter().chain(entries).flat_map(u32::to_le_bytes));
    let folder = Folder::new().with("old", "1").with("plain", "1");
    for (name, value) in [("system.posix_acl_access", &*list), ("user.origin", b"test")] {
        // Not every file system has them.
        if xattr::set(folder.path("old"), name, value).is_ok() {
            folder.run(&["2", "-o", "old"]).is_silent();
            assert_eq!(xattr::get(folder.path("old"), name).unwrap().unwrap(), value);
        }
    }
    if xattr::set(folder.path("."), "system.posix_acl_default", &list).is_ok() {
        folder.run(&["2", "-o", "plain"]).is_silent();
        assert_eq!(xattr::get(folder.path("plain"), "system.posix_acl_access").unwrap(), None);
    }
}

#[test]
fn under_a_budget_it_plans_or_names_its_need() {
    let folder = Folder::new().with("a", random_digits(3_000_000, 7));
    for flags in [&["@a", "@a"][..], &["@a", "@a", "--hex"], &["--random", "3000000"]] {
        let within = |size: &str| folder.run(&[flags, &["--memory", size]].concat());
        let refusal = within("5MiB");
        refusal.fails(1, "but the limit leaves 5 MiB");
        let need = refusal.stderr.split(' ').find_map(|word| word.parse::<u32>().ok()).unwrap();
        within(&format!("{need}MiB")).prints(folder.run(flags).stdout.trim_end());
    }
    let endless = r#"tr '\0' 7 < /dev/zero | "$0" --memory 20MiB"#;
    shell(&folder, endless).fails(1, "too many for the 20 MiB");
}

#[test]
fn write_errors_are_reported() {
    let folder = Folder::new().with("old", "kept");
    shell(&folder, r#""$0" 6 7 > /dev/full"#).fails(1, "cannot write standard output");
    shell(&folder, r#""$0" 6 7 -o /dev/full"#).fails(1, "cannot write /dev/full");
    shell(&folder, r#""$0" 6 7 --stats 2> /dev/full"#).prints(42);
    shell(&folder, r#"ulimit -f 1; "$0" --random 9000 -o old"#).fails(1, "cannot write old");
    assert_eq!((&*folder.read("old"), folder.file_count()), ("kept", 1));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::new();
    let mut command = folder.command(BIGMUL);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    writeln!(child.stdin.as_ref().unwrap(), "6 7").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn endless_junk_is_refused_at_once() {
    for (script, cause) in [
        (r#""$0" @/dev/zero"#, "line 1, column 1"),
        (r#""$0" < /dev/zero"#, "line 1, column 1"),
        (r#"yes 1 | "$0" @/dev/stdin"#, "--join-lines"),
        (r#"truncate -s 1G huge; "$0" @huge"#, "binary data"),
        (r#"tr '\0' 7 < /dev/zero | "$0""#, "out of memory"),
    ] {
        shell(&Folder::new(), &format!("ulimit -v 100000; {script}")).fails(1, cause);
    }
}

#[test]
fn under_a_memory_cap_it_succeeds_or_says_so() {
    let folder = Folder::new().with("a", random_digits(3_000_000, 7));
    let product = folder.run(&["@a", "@a"]).stdout;
    let mut outcomes = [false; 2];
    for mebibytes in [16, 18, 20, 24, 32, 48, 64, 96, 400] {
        let cap = mebibytes << 10;
        let run = shell(&folder, &format!(r#"ulimit -v {cap}; "$0" --threads 4 @a @a"#));
        match run.code {
            Some(0) => run.prints(product.trim_end()),
            _ => run.fails(1, "memory"),
        }
        outcomes[usize::from(run.code == Some(0))] = true;
    }
    assert_eq!(outcomes, [true; 2], "the caps must straddle the need");
}

#[test]
fn threads_that_cannot_start_are_done_without() {
    let script = r#"ulimit -v 1000000; RUST_MIN_STACK=2000000000 "$0" --threads 4 --stats 6 7"#;
    let run = shell(&Folder::new(), script);
    run.prints(42);
    assert!(run.stderr.lines().any(|line| line.split_whitespace().eq(["threads:", "1"])));
}

#[test]
fn one_thread_means_one() {
    // The pipe opens once bigmul reads its operand, and by then its pool is set up.
    let script = r#"mkfifo pipe; "$0" --threads 1 @pipe & { ls /proc/$!/task | wc -l >&2; echo 5; } > pipe; wait"#;
    let run = shell(&Folder::new(), script);
    run.prints(5);
    assert_eq!(run.stderr, "1\n");
}

#[test]
fn slow_work_shows_progress_on_a_terminal_only() {
    let folder = Folder::new();
    // The operand is held back until the progress line has appeared.
    let script = r#"mkfifo pipe
        script -qfc "'$0' --threads 2 @pipe 7" screen < /dev/null &
        { for _ in $(seq 300); do grep -q 'bigmul: reading' screen && break; sleep 0.1; done; echo 6; } > pipe
        wait"#;
    let screen = shell(&folder, script).stdout;
    assert!(screen.contains("\rbigmul: reading ("), "{screen:?}");
    assert!(screen.ends_with(" \r42\r\n"), "{screen:?}");

    let piped = shell(&folder, r#"{ sleep 1.3; echo 6; } | "$0" @/dev/stdin 7"#);
    assert_eq!((&*piped.stdout, &*piped.stderr), ("42\n", ""));
}
