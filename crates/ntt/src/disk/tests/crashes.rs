//! A failure at each thing that is done to the disk, and how much work a stop loses.

use super::*;
use std::io::{Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex};

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    /// One action fails, as on a full disk or a bad block.
    Once,
    /// That action and all later ones fail, and whatever was not synced turns to junk.
    PowerCut,
}

#[derive(Default)]
struct Log {
    actions: usize,
    failed: Option<Action>,
    unsynced: Vec<(PathBuf, Range<u64>)>,
    checkpoints: usize,
}

/// Runs with a fault at action number `at`.
fn run_with_fault(case: &Case, engine: &Engine, fault: Fault, at: usize) -> (Result<Start>, Log) {
    let log = Arc::new(Mutex::new(Log::default()));
    let shared = log.clone();
    let hook = move |path: &Path, action: &Action| {
        let log = &mut *shared.lock().unwrap();
        if fault == Fault::PowerCut && log.failed.is_some() {
            return Err(io::Error::other("injected"));
        }
        if let Action::Write(bytes) = action {
            log.unsynced.push((path.into(), bytes.clone()));
        }
        log.actions += 1;
        if log.actions == at + 1 {
            log.failed = Some(action.clone());
            return Err(io::Error::new(io::ErrorKind::StorageFull, "injected"));
        }
        if *action == Action::Sync {
            log.unsynced.retain(|(written, _)| written != path);
            log.checkpoints += usize::from(scratch::SLOTS.iter().any(|slot| path.ends_with(slot)));
        }
        Ok(())
    };
    let result = faults::during(&case.path(""), hook, || case.run(engine));
    let log = std::mem::take(&mut *log.lock().unwrap());
    for (path, bytes) in log.unsynced.iter().filter(|_| fault == Fault::PowerCut) {
        let mut file = fs::OpenOptions::new().write(true).open(path).unwrap();
        file.seek(SeekFrom::Start(bytes.start)).unwrap();
        file.write_all(&vec![0xa5; (bytes.end - bytes.start) as usize]).unwrap();
    }
    (result, log)
}

fn fail_everywhere(case: &Case, fault: Fault) {
    let (engines, mut failures) = (engines(), 0);
    for at in 0.. {
        // With and without threads for the disk, and going on with another back end.
        let first =
            engines[at % engines.len()].clone().with_threads(usize::from(fault == Fault::PowerCut));
        let (result, log) = run_with_fault(case, &first, fault, at);
        let Some(action) = log.failed else { break };
        let is_replaced = case.read("out") != OLD;
        assert!(!is_replaced || case.read("out") == case.expected);
        match result {
            Err(error) => assert!(
                matches!(error, Error::Io { .. }) && error.to_string().ends_with(": injected")
            ),
            // It does without direct I/O, and without removing a draft that it never made.
            Ok(_) => assert!(is_replaced && matches!(action, Action::Open | Action::Remove)),
        }
        failures += usize::from(matches!(action, Action::Write(_) | Action::Sync));

        let start = case.finish(&engines[(at + 1) % engines.len()]);
        // The first two syncs of the slots empty them.
        let must_resume = log.checkpoints > 2 && !is_replaced;
        assert!(!must_resume || matches!(start, Start::Resumed(_)), "{start:?} after {action:?}");
    }
    assert!(failures > 15);
}

/// Its carries ripple through whole rows.
fn rippling(format: Format, bytes: usize, shape: Option<(usize, Scheme)>) -> Case {
    let odd = scrambled(2000, 5) * 10u8 + 1u8;
    Case::new(format, [&((all_ones(format, bytes) + 1u8) / &odd + 1u8), &odd], shape)
}

#[test]
fn a_failure_of_any_action_is_reported_and_made_good() {
    fail_everywhere(&rippling(Format::Bytes, 7000, sweeps(4, 128)), Fault::Once);
    fail_everywhere(&rippling(Format::Hex, 20_000, blocks(512)), Fault::Once);
}

#[test]
fn a_power_cut_at_any_action_loses_only_what_follows_the_checkpoint() {
    fail_everywhere(&rippling(Format::Decimal, 7000, sweeps(4, 128)), Fault::PowerCut);
    fail_everywhere(&rippling(Format::Limbs, 20_000, blocks(512)), Fault::PowerCut);
    // Here two rows pass between checkpoints.
    let square = scrambled(9000, 1);
    fail_everywhere(&Case::new(Format::Bytes, [&square; 2], sweeps(16, 256)), Fault::PowerCut);
}

#[test]
fn a_stop_loses_a_few_percent_at_most() {
    let (a, b) = (scrambled(400_000, 1), scrambled(3000, 2));
    for shape in [sweeps(32, 64), blocks(512)] {
        let case = Case::new(Format::Bytes, [&a, &b], shape);
        for fraction in [0.1, 0.35, 0.6, 0.85] {
            on_threads(3, || case.run_until(&Engine::new(), fraction));
            let Start::Resumed(done) = case.finish(&Engine::new().with_threads(1)) else {
                panic!()
            };
            assert!((fraction - 0.03..=fraction).contains(&done), "{done} after {fraction}");
        }
    }
}

#[test]
fn a_product_that_was_not_saved_is_only_checked_again() {
    let case = rippling(Format::Bytes, 7001, sweeps(8, 128));
    drop(case.open(&Engine::new()).unwrap().run().unwrap());
    let product = case.open(&Engine::new()).unwrap().run().unwrap();
    assert_eq!(product.bytes_moved().1, 0);
    assert_eq!(fs::read(product.path().unwrap()).unwrap(), case.expected);
}
