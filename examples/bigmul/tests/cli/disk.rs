//! Products that go to disk. The library's own tests cover its plans and its faults.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use crate::support::{BIGMUL, Folder, Run, random_bytes, random_digits, raw_product, shell, utf16};

const SMALL: [&str; 4] = ["--memory", "16M", "--scratch", "scratch"];

/// Raw operands that are too large for `SMALL`, an old output and a scratch folder with a file in it.
fn raw_folder() -> (Folder, Vec<u8>) {
    let (a, b) = (random_bytes(600_001, 1), random_bytes(500_003, 2));
    let folder = Folder::new().with("a", &a).with("b", &b).with("out", "old");
    fs::create_dir(folder.path("scratch")).unwrap();
    (folder.with("scratch/other", "kept"), raw_product(&[&a, &b]))
}

fn raw_args() -> Vec<&'static str> {
    [&["--raw", "@a", "@b", "-o", "out"], &SMALL[..]].concat()
}

#[track_caller]
fn says(run: &Run, message: &str) {
    assert!(run.code == Some(0) && run.stderr.contains(message), "{}", run.stderr);
}

#[track_caller]
fn is_done(folder: &Folder, product: &[u8]) {
    assert!(folder.bytes("out") == product);
    assert_eq!(
        (fs::read_dir(folder.path("scratch")).unwrap().count(), folder.file_count()),
        (1, 4)
    );
}

/// Leaves the finished product in the scratch folder, by failing to write it.
fn leave_checkpoint(folder: &Folder) {
    let run = folder.run(&[&["--raw", "@a", "@b", "-o", "/dev/full"], &SMALL[..]].concat());
    run.fails(1, "cannot write /dev/full");
}

#[test]
fn raw_goes_to_disk_only_when_it_must() {
    let (folder, product) = raw_folder();
    fs::set_permissions(folder.path("out"), Permissions::from_mode(0o604)).unwrap();
    let pins = ["--stats", "--verify", "--multiplier", "int", "--algorithm", "radix2"];
    let run = folder.run(&[&raw_args(), &pins[..]].concat());
    ["working on disk", "bytes read", "six-step", "verified"]
        .iter()
        .for_each(|word| says(&run, word));
    is_done(&folder, &product);
    assert_eq!(folder.path("out").metadata().unwrap().permissions().mode() & 0o777, 0o604);

    for limit in [&["--memory", "20M"][..], &["--scratch", "scratch"]] {
        folder.run(&[&["--raw", "@a", "@b", "-o", "out"], limit].concat()).is_silent();
        is_done(&folder, &product);
    }
}

#[test]
fn pipes_and_a_default_scratch_folder() {
    let (folder, product) = raw_folder();
    for script in [
        r#"cat a | "$0" --raw @- @b --memory 16M > out"#,
        r#"cat b | "$0" --raw @a @/dev/stdin --memory 16M --threads 1 -o out"#,
    ] {
        says(&shell(&folder, script), ".bigmul-scratch-");
        is_done(&folder, &product);
    }
    says(&shell(&folder, r#""$0" --raw @a @b --memory 16M | head -c 1 > /dev/null"#), "on disk");
    assert_eq!(folder.file_count(), 4);
}

#[test]
fn one_factor_or_many() {
    let (folder, product) = raw_folder();
    let with =
        |operands: &[&str]| folder.run(&[&["--raw", "-o", "out"], operands, &SMALL].concat());
    fs::write(folder.path("out"), [3]).unwrap();
    says(&with(&["@out", "@a", "@out", "@b"]), "on disk");
    let ninefold = raw_product(&[&product, &[9]]);
    is_done(&folder, &ninefold);
    says(&with(&["@out"]), "on disk");
    is_done(&folder, &ninefold);
}

#[test]
fn text_in_the_products_radix_goes_to_disk() {
    let (a, b) = (random_digits(700_001, 1), random_digits(600_000, 2));
    let groups = |text: &str| {
        Vec::from_iter(text.as_bytes().chunks(3).map(|group| str::from_utf8(group).unwrap()))
            .join(",")
    };
    let folder = Folder::new()
        .with("a", format!("\u{feff} -00{a}\r\n"))
        .with("grouped", groups(&b))
        .with("wide", utf16(&b, u16::to_le_bytes))
        .with("late", format!("{a}_{b}\n"))
        .with("x", format!("-0xAbC{a}f\n"))
        .with("y", format!("0Xf_{b}"));
    for args in [
        &["@a", "@a"][..],
        &["@a", "@grouped"],
        &["@wide", "-7", "@a"],
        &["@late", "@-"],
        &["@a", "@a", "0", "-1"],
        &["--hex", "@x", "@y"],
        &["--hex", "@x", "@x", "0x10"],
    ] {
        let run = folder.feed(&[args, &["--memory", "16M"]].concat(), "-12");
        says(&run, "on disk");
        run.prints(folder.feed(args, "-12").stdout.trim_end());
    }
    says(&folder.run(&["@a", "@a", "--memory", "16M", "-o", "a"]), "on disk");
    assert!(folder.read("a").len() > 1_400_000 && folder.file_count() == 6);
}

#[test]
fn text_that_cannot_go_to_disk_is_explained() {
    let digits = random_digits(700_000, 1);
    let folder = Folder::new().with("a", &digits).with("bad", format!("{digits}x{digits}"));
    let within = |args: &[&str]| folder.feed(&[args, &["--memory", "16M"]].concat(), "0xff");
    within(&["@a", "@bad"]).fails(1, "bad: line 1, column 700001: 'x' is not a digit");
    for args in [&["@a", "@a", "--hex"], &["@a", "@a", "0xff"], &["@a", "@a", "@-"]] {
        within(args).fails(1, "but the limit leaves 16 MiB");
    }
    assert_eq!(folder.file_count(), 2);
}

#[test]
fn killed_again_and_again_it_ends_with_the_product() {
    let (folder, product) = raw_folder();
    let (mut rng, mut patience, mut resumed) = (fastrand::Rng::with_seed(1), 2000, 0);
    while resumed < 10 {
        let mut command = folder.command(BIGMUL);
        command.args(raw_args()).args(["--threads", ["1", "2", "3"][rng.usize(..3)]]);
        command.env("NTT_BACKEND", ["scalar", "avx512"][rng.usize(..2)]);
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        sleep(Duration::from_micros(rng.u64(..patience)));
        child.kill().unwrap();
        let ended = child.wait_with_output().unwrap();
        let said = String::from_utf8(ended.stderr).unwrap();
        resumed += usize::from(said.contains("going on from a checkpoint"));
        assert!(matches!(ended.status.code(), None | Some(0)), "{said}");
        assert!([&b"old"[..], &product].contains(&&*folder.bytes("out")));
        // On a machine of any speed, it settles where a run takes several lives.
        patience = if ended.status.success() { patience / 3 + 1000 } else { patience * 5 / 4 };
    }
    says(&folder.run(&raw_args()), "on disk");
    is_done(&folder, &product);
}

#[test]
fn it_says_what_becomes_of_a_checkpoint() {
    let (folder, product) = raw_folder();
    leave_checkpoint(&folder);
    let lock = File::open(folder.path("scratch/ntt-product.checkpoint0")).unwrap();
    lock.lock().unwrap();
    folder.run(&raw_args()).fails(1, "in use by another product");
    lock.unlock().unwrap();
    says(&folder.run(&raw_args()), "going on from a checkpoint, at 9");
    is_done(&folder, &product);

    leave_checkpoint(&folder);
    fs::write(folder.path("scratch/ntt-product.words"), "altered").unwrap();
    folder.run(&raw_args()).fails(1, "failed its check");
    is_done(&folder, &product);

    leave_checkpoint(&folder);
    fs::copy(folder.path("a"), folder.path("b")).unwrap();
    says(&folder.run(&raw_args()), "for other operands");
    is_done(&folder, &raw_product(&[&folder.bytes("a")[..]; 2]));
}

#[test]
fn too_little_of_anything_is_reported() {
    let (folder, _) = raw_folder();
    let script = format!(r#"ulimit -f 2000; "$0" {}"#, raw_args().join(" "));
    shell(&folder, &script).fails(1, "cannot make room for");
    folder
        .run(&["--raw", "@a", "@b", "--memory", "16M", "--scratch", "missing"])
        .fails(1, "cannot open missing");
    folder.run(&["--raw", "@a", "@b", "--memory", "13M"]).fails(1, "but the limit leaves 13 MiB");
    // A file with no blocks, of 4 TiB.
    File::create(folder.path("a")).unwrap().set_len(1 << 42).unwrap();
    folder.run(&["--raw", "@a", "@b", "-o", "out", "--memory", "1G"]).fails(1, "bytes of disk in");
    is_done(&folder, b"old");
}
