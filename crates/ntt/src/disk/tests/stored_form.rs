//! The format of checkpoints is promised for good. `tests/checkpoint-1` holds one of version 1.

use super::scratch::{RESIDUES, SLOTS};
use super::*;
use crate::disk::checkpoint::Checkpoint;
use crate::runtime::InstructionSet;
use crate::storage::packed::unpack;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const KEPT: [(&str, &[u8]); 3] = [
    (SLOTS[0], include_bytes!("../../../tests/checkpoint-1/ntt-product.checkpoint0")),
    (SLOTS[1], include_bytes!("../../../tests/checkpoint-1/ntt-product.checkpoint1")),
    (RESIDUES, include_bytes!("../../../tests/checkpoint-1/ntt-product.residues")),
];

/// Three rows of two tiles.
fn case() -> Case {
    Case::new(Format::Bytes, [&scrambled(3000, 1), &scrambled(2500, 2)], sweeps(4, 128))
}

fn kept_case() -> Case {
    let case = case();
    KEPT.iter().for_each(|(name, bytes)| fs::write(case.in_scratch(name), bytes).unwrap());
    case
}

#[test]
fn the_kept_checkpoint_goes_on_with_any_back_end() {
    for engine in engines() {
        let case = Case { shape: None, ..kept_case() };
        assert!(matches!(case.finish(&engine), Start::Resumed(0.4..0.5)));
    }
}

#[test]
fn every_back_end_writes_the_kept_bytes() {
    for engine in engines() {
        // The twelfth checkpoint follows the first row of the second prime.
        let (case, saved) = (case(), AtomicUsize::new(0));
        let stop = move |path: &Path, action: &Action| match action {
            Action::Write(_) if saved.load(Relaxed) == 12 => Err(io::Error::other("stop")),
            Action::Write(_) if !path.ends_with(RESIDUES) => Ok(_ = saved.fetch_add(1, Relaxed)),
            _ => Ok(()),
        };
        faults::during(&case.path(""), stop, || case.run(&engine)).unwrap_err();
        assert!(
            KEPT.iter().all(|(name, bytes)| fs::read(case.in_scratch(name)).unwrap() == *bytes)
        );
    }
}

/// By the format's own words: row `r` is the product's remainder modulo `x^256 - z^reversed(r)`.
#[test]
fn a_stored_row_is_the_remainder_that_the_format_says() {
    let recipe = Checkpoint::decode(KEPT[0].1).ok().unwrap().plan.recipe;
    let prime = BigUint::from(recipe.primes[0]);
    let z = BigUint::from(recipe.roots[0]).modpow(&(1u64 << (36 - 2)).into(), &prime);
    let [a, b] = case().operands.map(|bytes| BigUint::from_bytes_le(&bytes).to_u64_digits());
    for (row, reversed) in [0, 2, 1].into_iter().enumerate() {
        let mut expected = vec![BigUint::ZERO; 256];
        let powers = [0, 1, 2].map(|wraps| z.pow(reversed * wraps));
        for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
            expected[(i + j) % 256] += &powers[(i + j) / 256] * a[i] * b[j];
        }
        let mut stored = [0; 256];
        for (band, residues) in stored.chunks_mut(128).enumerate() {
            unpack(InstructionSet::Scalar, residues, &KEPT[2].1[(2 * row + band) * 4096..]);
        }
        assert!(expected.iter().zip(stored).all(|(term, stored)| term % &prime == stored.into()));
    }
}

/// The kept checkpoint with one word changed, under a checksum that is right.
fn with_word(index: usize, word: u64) -> Vec<u8> {
    let mut bytes = KEPT[0].1.to_vec();
    let end = bytes.len() - 8;
    bytes[8 * index..][..8].copy_from_slice(&word.to_le_bytes());
    let checksum = crc32fast::hash(&bytes[..end]);
    bytes[end..][..4].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

#[test]
fn a_later_version_is_refused_and_kept() {
    let case = kept_case();
    fs::write(case.in_scratch(SLOTS[0]), with_word(1, 2)).unwrap();
    let path = case.in_scratch(SLOTS[0]);
    assert_eq!(
        case.run(&Engine::new()),
        Err(Error::CheckpointVersion { path, version: 2, supported: 1 })
    );
    assert_eq!(fs::read(case.in_scratch(RESIDUES)).unwrap(), KEPT[2].1);
}

#[test]
fn no_value_in_a_checkpoint_gives_a_wrong_product() {
    for index in 2..KEPT[0].1.len() / 8 - 1 {
        for word in [0, 1, 6, 7, 8, 10, 60, 256, 1 << 35, u64::MAX] {
            let case = kept_case();
            fs::write(case.in_scratch(SLOTS[0]), with_word(index, word)).unwrap();
            match case.run(&Engine::new()) {
                Ok(_) => assert!(case.read("out") == case.expected),
                Err(_) => assert_eq!(case.read("out"), OLD),
            }
        }
    }
}
