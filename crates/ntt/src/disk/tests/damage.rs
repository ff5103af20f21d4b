//! Files that change between runs, and runs that must be refused.

use super::scratch::{PRODUCT, RESIDUES, SLOTS};
use super::*;

fn case() -> Case {
    Case::new(Format::Bytes, [&scrambled(9000, 1), &scrambled(8000, 2)], sweeps(16, 128))
}

fn alter(path: &Path, change: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = fs::read(path).unwrap();
    change(&mut bytes);
    fs::write(path, bytes).unwrap();
}

#[test]
fn a_damaged_file_is_reported_or_redone() {
    let (case, engine) = (case(), Engine::new());
    let changes: [fn(&mut Vec<u8>); 6] = [
        |bytes| bytes.clear(),
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| bytes.fill(0xff),
        |bytes| bytes.iter_mut().skip(40).step_by(4096).for_each(|byte| *byte ^= 1),
        |bytes| bytes.iter_mut().skip(bytes_of_one_prime() + 9).take(1).for_each(|byte| *byte ^= 1),
        |bytes| {
            let by = bytes.len().min(4096);
            bytes.rotate_left(by);
        },
    ];
    let mut outcomes = [0; 3];
    for fraction in [0.2, 0.5, 0.9, 0.97] {
        for (name, change) in [RESIDUES, PRODUCT, SLOTS[0], SLOTS[1]]
            .into_iter()
            .flat_map(|name| changes.map(|c| (name, c)))
        {
            case.run_until(&engine, fraction);
            if case.in_scratch(name).exists() {
                alter(&case.in_scratch(name), change);
            }
            match case.run(&engine) {
                Ok(start) => {
                    assert!(case.read("out") == case.expected);
                    outcomes[0] += usize::from(start == Start::Damaged);
                }
                Err(error) => {
                    assert_eq!(case.read("out"), OLD);
                    match error {
                        Error::DamagedScratch { .. } => outcomes[1] += 1,
                        Error::FailedCheck => outcomes[2] += 1,
                        error => panic!("{error}"),
                    }
                }
            }
            // Damage to the residues of two primes is found in two runs.
            let _ = (case.run(&engine), case.run(&engine));
            case.finish(&engine);
        }
    }
    assert!(outcomes.iter().all(|&count| count > 0), "{outcomes:?}");
}

/// Nine rows of two tiles.
fn bytes_of_one_prime() -> usize {
    9 * 2 * 4096
}

#[test]
fn a_damaged_tile_spares_the_primes_before_it() {
    let (case, engine) = (case(), Engine::new());
    case.run_until(&engine, 0.85);
    alter(&case.in_scratch(RESIDUES), |bytes| bytes[2 * bytes_of_one_prime() + 4096] ^= 1);
    let (path, position) = (case.in_scratch(RESIDUES), 2 * bytes_of_one_prime() as u64 + 4096);
    assert_eq!(case.run(&engine), Err(Error::DamagedScratch { path, position }));
    assert!(matches!(case.finish(&engine), Start::Resumed(0.5..0.6)));
}

#[test]
fn changed_operands_are_noticed() {
    let (a, engine) = (scrambled(9000, 1), Engine::new());
    for other in [&a + 1u8, &a << 64, scrambled(8000, 2)] {
        let mut old = case();
        old.run_until(&engine, 0.5);
        let new = Case::new(Format::Bytes, [&other, &scrambled(8000, 2)], None);
        fs::write(old.path("a"), &new.operands[0]).unwrap();
        (old.operands, old.expected) = (new.operands, new.expected);
        assert_eq!(old.finish(&engine), Start::OtherOperands);
    }
}

#[test]
fn an_operand_that_changes_during_the_work_gives_no_product() {
    let (case, engine) = (case(), Engine::new());
    let job = case.open(&engine).unwrap();
    alter(&case.path("a"), |bytes| bytes[5] ^= 1);
    assert_eq!(job.run().unwrap_err(), Error::FailedCheck);
    let job = case.open(&engine).unwrap();
    alter(&case.path("a"), |bytes| bytes.truncate(5));
    assert!(job.run().unwrap_err().to_string().ends_with("a: it has become shorter"));
    assert_eq!(count(&case.path("scratch")), 0);
}

#[test]
fn a_second_run_or_less_memory_is_refused_and_harms_nothing() {
    let (case, engine) = (case(), Engine::new());
    case.run_until(&engine, 0.5);
    let first = case.open(&engine).unwrap();
    assert_eq!(case.run(&engine), Err(Error::ScratchInUse { folder: case.path("scratch") }));
    drop(first);
    let Err(Error::MemoryLimit { needed, .. }) = case.run(&engine.clone().with_memory_limit(9))
    else {
        panic!()
    };
    assert!(matches!(case.finish(&engine.with_memory_limit(needed)), Start::Resumed(_)));
}

#[test]
#[cfg(all(unix, target_pointer_width = "64"))]
fn too_little_disk_is_reported_before_the_operands_are_read() {
    let case = Case::new(Format::Bytes, [&scrambled(9, 1); 2], None);
    // A file with no blocks, of 4 TiB.
    fs::File::create(case.path("a")).unwrap().set_len(1 << 42).unwrap();
    let Err(Error::DiskSpace { needed, available, .. }) = case.run(&Engine::new()) else {
        panic!()
    };
    assert_eq!(Ok(needed), Job::disk_bytes(&Engine::new(), Format::Bytes, [1 << 42, 9]));
    assert!(available < needed && needed > 1 << 42 && count(&case.path("scratch")) == 0);
}

#[test]
fn bad_files_and_names_are_refused() {
    let case = Case::new(Format::Decimal, [&scrambled(90, 1); 2], None);
    let refusal = |names: [&str; 4]| {
        let [a, b, out, scratch] = names.map(|name| case.path(name));
        crate::disk::mul(a, b, out, scratch).unwrap_err().to_string()
    };
    fs::write(case.path("b"), b"1234567\n").unwrap();
    assert!(
        case.run(&Engine::new())
            .unwrap_err()
            .to_string()
            .ends_with("b: '\\n' at byte 7 is not a decimal digit")
    );
    assert!(
        refusal(["out", "b", "a", "scratch"])
            .ends_with("out: its 14 bytes are not whole limbs of 8")
    );
    assert!(
        refusal(["scratch", "b", "out", "scratch"]).ends_with("scratch: it is not a regular file")
    );
    assert!(
        refusal(["b", "b", "scratch", "scratch"]).ends_with("scratch: it is not a regular file")
    );
    assert!(refusal(["b", "missing", "out", "scratch"]).contains("missing: "));
    assert!(refusal(["b", "b", "missing/out", "scratch"]).contains("missing/out: "));
    assert!(refusal(["b", "b", "out", "missing"]).contains("missing: "));
    let ours = &format!("scratch/{PRODUCT}");
    assert!(refusal(["b", "b", ours, "scratch"]).ends_with("one of the scratch files"));
    assert_eq!((count(&case.path("scratch")), &*case.read("out")), (0, OLD));
    if cfg!(unix) {
        fs::copy(case.path("b"), case.path(ours)).unwrap();
        assert!(refusal([ours, "b", "out", "scratch"]).ends_with("one of the scratch files"));
        assert_eq!(case.read(ours), case.read("b"));
    }
}
