//! File systems that have no locks, and files that change after their check.

use super::*;

fn without_locks<R>(case: &Case, code: i32, work: impl FnOnce() -> R) -> R {
    let refuse = move |_: &Path, action: &Action| match action {
        Action::Lock => Err(io::Error::from_raw_os_error(code)),
        _ => Ok(()),
    };
    faults::during(&case.path(""), refuse, work)
}

fn case(format: Format) -> Case {
    Case::new(format, [&scrambled(7001, 1), &scrambled(5000, 2)], sweeps(4, 128))
}

#[test]
fn a_product_runs_and_resumes_without_locks() {
    let (case, engine) = (case(Format::Bytes), Engine::new());
    assert!(case.open(&engine).unwrap().is_locked());
    for code in [libc::ENOSYS, libc::ENOLCK, libc::EOPNOTSUPP, libc::EINVAL] {
        without_locks(&case, code, || {
            assert!(!case.open(&engine).unwrap().is_locked());
            case.run_until(&engine, 0.6);
            assert!(matches!(case.finish(&engine), Start::Resumed(_)));
        });
    }
    let failure = without_locks(&case, libc::EIO, || case.run(&engine)).unwrap_err();
    assert!(failure.to_string().starts_with("cannot lock"), "{failure}");
}

#[test]
fn without_locks_a_product_that_another_run_spoils_is_never_saved() {
    for format in [Format::Limbs, Format::Bytes, Format::Decimal, Format::Hex] {
        for junk in [1, 0xff] {
            let (case, engine) = (case(format), Engine::new());
            let job = without_locks(&case, libc::ENOSYS, || case.open(&engine)).unwrap();
            let (product, words) = (job.run().unwrap(), case.in_scratch(scratch::PRODUCT));
            assert_eq!(product.path(), None);

            let mut bytes = fs::read(&words).unwrap();
            bytes[800..808].fill(junk);
            fs::write(&words, bytes).unwrap();
            assert_eq!(product.save(&case.path("out")), Err(Error::FailedCheck));
            assert_eq!((case.read("out"), count(case.root.path())), (OLD.into(), 4));
        }
    }
}
