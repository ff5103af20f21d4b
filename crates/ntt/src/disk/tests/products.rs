//! Every format, shape and plan gives the right product, at the cost that it should have.

use super::*;
use crate::stages::Size;
use crate::{Algorithm, Multiplier};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const FORMATS: [Format; 4] = [Format::Limbs, Format::Bytes, Format::Decimal, Format::Hex];

/// Random, all ones, sparse, a square, and one whose carry ripples through every row.
fn pairs(format: Format, [long, short]: [usize; 2]) -> Vec<[BigUint; 2]> {
    let ones = |bytes| all_ones(format, bytes);
    // The product is 1 more than a multiple of a high power of the base.
    let (odd, power) = (scrambled(short, 5) * 10u8 + 1u8, ones(long) + 1u8);
    vec![
        [scrambled(long, 1), scrambled(short, 2)],
        [ones(short), ones(long)],
        [ones(long) + 2u8, ones(short) + 1u8],
        [scrambled(short, 3), scrambled(short, 3)],
        [power / &odd + 1u8, odd],
    ]
}

#[test]
fn every_format_and_method_on_every_back_end() {
    let shapes = [
        ([700, 300], sweeps(1, 64)),
        ([3001, 2500], sweeps(4, 128)),
        ([15_000, 4003], sweeps(16, 256)),
        ([30_001, 4096], blocks(1024)),
        ([20_000, 1], blocks(512)),
    ];
    for (format, (bytes, shape)) in FORMATS.into_iter().flat_map(|f| shapes.map(|shape| (f, shape)))
    {
        for [a, b] in pairs(format, bytes) {
            let case = Case::new(format, [&a, &b], shape);
            engines().iter().for_each(|engine| assert_eq!(case.finish(engine), Start::Fresh));
        }
    }
}

#[test]
fn any_number_of_rows_and_threads() {
    for (rows, threads) in (1..=17).chain([33, 63, 64]).zip([1, 2, 3].into_iter().cycle()) {
        // A row of 256 terms holds 2,048 bytes, and here the product fills its last one.
        let (a, b) = (all_ones(Format::Bytes, rows * 1024), scrambled(rows * 1024, 1));
        let case = Case::new(Format::Bytes, [&a, &b], sweeps(64, 128));
        on_threads(threads, || case.finish(&Engine::new().with_threads(threads)));
    }
    let (a, b) = (scrambled(1 << 20, 1), all_ones(Format::Bytes, 60_000));
    for shape in [sweeps(1024, 256), sweeps(2, 8192), sweeps(32, 2048)] {
        on_threads(5, || Case::new(Format::Bytes, [&a, &b], shape).finish(&Engine::new()));
    }
}

#[test]
fn digits_narrower_than_a_limb_hold_the_largest_terms() {
    // The most limbs whose terms still fit at 64 bits, and one more.
    let digit = |limbs| MatrixRecipe::new(Size::Limbs([limbs; 2]), true, 64).unwrap().digit;
    let edge = (500_000..).find(|&limbs| digit(limbs + 1) != digit(1)).unwrap() as usize;
    for limbs in [edge, edge + 1] {
        let (root, engine) =
            (tempfile::tempdir().unwrap(), Engine::new().with_memory_limit(16 << 20));
        let [a, out] = ["a", "out"].map(|name| root.path().join(name));
        fs::write(&a, vec![0xff; 8 * limbs]).unwrap();
        engine.mul_files(&a, &a, &out, root.path()).unwrap();
        let power = |limbs| BigUint::from(1u8) << (64 * limbs);
        assert!(
            fs::read(out).unwrap() == (power(2 * limbs) - 2u8 * power(limbs) + 1u8).to_bytes_le()
        );
    }
}

#[test]
fn zeros_high_zeros_and_pins() {
    let (zero, seven) = (BigUint::ZERO, BigUint::from(7u8));
    let pinned = Engine::new().with_multiplier(Multiplier::Int).with_algorithm(Algorithm::Radix2);
    for (format, shape) in FORMATS.into_iter().flat_map(|f| [(f, None), (f, sweeps(4, 64))]) {
        for operands in [[&zero, &zero], [&zero, &seven], [&seven, &zero], [&seven, &seven]] {
            let mut case = Case::new(format, operands, shape);
            case.finish(&pinned);
            let (a, zeros) = (&case.operands[0], [if format.is_text() { b'0' } else { 0 }; 8000]);
            case.operands[0] =
                if format.is_text() { [&zeros, &a[..]] } else { [&a[..], &zeros] }.concat();
            fs::write(case.path("a"), &case.operands[0]).unwrap();
            case.finish(&Engine::new().with_multiplier(Multiplier::Double));
        }
    }
}

#[test]
fn squares_and_lopsided_products_move_less() {
    let engine = Engine::new().with_memory_limit(8 << 20);
    let moved = |[a, b]: [(usize, u64); 2]| {
        let root = tempfile::tempdir().unwrap();
        let operands = [("a", a), ("b", b)].map(|(name, (bytes, seed))| {
            fs::write(root.path().join(name), scrambled(bytes, seed).to_bytes_le()).unwrap();
            Operand::open(root.path().join(name)).unwrap()
        });
        let (peak, folder) = (Arc::new(AtomicU64::new(0)), root.path().join("scratch"));
        fs::create_dir(&folder).unwrap();
        let (seen, watched) = (peak.clone(), folder.clone());
        let engine = engine.clone().with_observer(move |_| {
            let lens =
                fs::read_dir(&watched).unwrap().map(|file| file.unwrap().metadata().unwrap().len());
            seen.fetch_max(lens.sum(), Relaxed);
            ControlFlow::Continue(())
        });
        let product = Job::open(&engine, Format::Bytes, operands, &folder).unwrap().run().unwrap();
        let told = Job::disk_bytes(&engine, Format::Bytes, [a.0 as u64, b.0 as u64]).unwrap();
        assert!((product.bytes()..=told).contains(&peak.load(Relaxed)));
        let (read, written) = product.bytes_moved();
        (read + written) as f64 / product.bytes() as f64
    };
    let balanced = moved([(1 << 20, 1), (1 << 20, 2)]);
    assert!(moved([(1 << 20, 1), (1 << 20, 1)]) < 0.8 * balanced);
    assert!(moved([(10_000, 1), (2 << 20, 2)]) < 4.5);
}

#[test]
fn a_plan_keeps_to_its_limit_or_names_one_that_would_do() {
    for (long, short) in [(0, 0), (1, 1), (1 << 25, 1), (1 << 25, 1 << 20), (1 << 26, 1 << 26)] {
        let size = Size::Limbs([short, long]);
        let Err(Error::MemoryLimit { needed, limit: 9 }) = DiskPlan::new(size, false, 9) else {
            panic!()
        };
        assert!(DiskPlan::new(size, false, needed - 1).is_err());
        for limit in [needed, 128 << 20, 1 << 30, usize::MAX] {
            let plan = DiskPlan::new(size, false, limit).unwrap();
            assert!(plan.is_sound() && plan.memory() <= limit, "{plan:?}");
        }
    }
}

#[test]
#[cfg(unix)]
fn the_output_may_be_an_operand_a_link_or_on_another_disk() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let case = Case::new(Format::Limbs, [&scrambled(800, 1), &scrambled(80, 2)], None);
    let elsewhere = tempfile::tempdir().unwrap();
    let mul =
        |out: &Path| crate::disk::mul(case.path("a"), case.path("b"), out, case.path("scratch"));
    symlink(elsewhere.path().join("target"), case.path("link")).unwrap();
    // The link dangles the first time.
    for mode in [0o600, 0o640] {
        mul(&case.path("link")).unwrap();
        fs::set_permissions(case.path("link"), fs::Permissions::from_mode(mode)).unwrap();
    }
    for out in ["link", "a"] {
        fs::set_permissions(case.path(out), fs::Permissions::from_mode(0o604)).unwrap();
        mul(&case.path(out)).unwrap();
        assert_eq!(case.read(out), case.expected);
        assert_eq!(case.path(out).metadata().unwrap().permissions().mode() & 0o777, 0o604);
    }
    assert!(case.path("link").is_symlink());
    assert_eq!((count(elsewhere.path()), count(&case.path("scratch"))), (1, 0));
}

#[test]
#[cfg(target_pointer_width = "64")]
fn the_primes_and_digits_of_the_longest_products() {
    for (format, huge) in [(Format::Bytes, 6 << 40), (Format::Decimal, 11 << 40)] {
        let MatrixRecipe { primes, roots, digit, .. } =
            MatrixRecipe::new(format.size([huge; 2]), false, 64).unwrap();
        assert!(primes.iter().all(|prime| (prime - 1).trailing_zeros() >= 41));
        for [a, b] in pairs(format, [9000, 5000]) {
            let case = Case::new(format, [&a, &b], None);
            let words =
                case.operands.each_ref().map(|x| x.len().div_ceil(format.word_bytes(digit)));
            let plan = |is_square| {
                let recipe =
                    MatrixRecipe::checked(*primes, *roots, digit, words, is_square, 256).unwrap();
                Ok(DiskPlan { recipe, scheme: Scheme::Sweeps { width: 128 } })
            };
            for engine in engines() {
                let operands = ["a", "b"].map(|name| Operand::open(case.path(name)).unwrap());
                let job = Job::open_with(&engine, format, operands, &case.path("scratch"), &plan);
                job.unwrap().run().unwrap().save(&case.path("out")).unwrap();
                assert!(case.read("out") == case.expected);
            }
        }
    }
}
