//! A short set of exact answers from each API, for platforms where the whole suite cannot run. It is
//! quick even unoptimised. The oracles are num-bigint and the definitions.

use fastrand::Rng;
use ntt::{Backend, Engine, Multiplier, Plan};
use num_bigint::BigUint;

/// Every back end, with its own choice of method and with the transforms modulo primes.
fn engines() -> impl Iterator<Item = Engine> {
    let engines = Backend::available().map(|backend| Engine::new().with_backend(backend).unwrap());
    engines.flat_map(|engine| [engine.clone(), engine.with_multiplier(Multiplier::Double)])
}

fn random(len: usize) -> Vec<u64> {
    let mut rng = Rng::with_seed(len as u64);
    (0..len).map(|_| rng.u64(..)).collect()
}

fn big(limbs: &[u64]) -> BigUint {
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

#[test]
fn integers_are_exact() {
    let pairs =
        [(random(9), random(5)), (vec![u64::MAX; 70], random(33)), (random(1500), random(700))];
    for (a, b) in pairs {
        let (x, y) = (big(&a), big(&b));
        let (product, division, text) = (&x * &y, (&x / &y, &x % &y), x.to_string());
        for engine in engines() {
            assert_eq!(big(&engine.mul(&a, &b).unwrap()), product);
            let (quotient, remainder) = engine.div_rem(&a, &b).unwrap();
            assert_eq!((big(&quotient), big(&remainder)), division);
            assert_eq!(engine.sqrt_rem(&engine.square(&b).unwrap()).unwrap(), (b.clone(), vec![]));
            assert_eq!(engine.to_str_radix(&a, 10).unwrap(), text);
            assert_eq!(engine.from_str_radix(&text, 10).unwrap(), a);
        }
    }
}

#[test]
fn convolutions_are_exact() {
    for modulus in [998_244_353, 1_000_000_007, u64::MAX - 58] {
        let [a, b] = [400, 333].map(|len| Vec::from_iter(random(len).iter().map(|x| x % modulus)));
        let mut expected = vec![0; a.len() + b.len() - 1];
        for (i, &x) in a.iter().enumerate() {
            for (sum, &y) in expected[i..].iter_mut().zip(&b) {
                *sum = mul_add(x, y, *sum, modulus);
            }
        }
        for engine in engines() {
            assert_eq!(engine.modular(&a, &b, modulus).unwrap(), expected);
        }
    }
}

#[test]
fn transforms_are_exact() {
    for (len, prime) in [(256, 998_244_353), (192, 2_013_265_921), (128, 0xFFFF_FFFF_0000_0001)] {
        let plan = Plan::<u64>::cyclic(len, prime).unwrap();
        let terms = Vec::from_iter(random(len).iter().map(|x| x % prime));
        let mut spectrum = terms.clone();
        plan.forward(&mut spectrum).unwrap();

        let mut point = 1;
        for &value in &spectrum {
            assert_eq!(
                value,
                terms.iter().rfold(0, |high, &term| mul_add(high, point, term, prime))
            );
            point = mul_add(point, plan.root(), 0, prime);
        }
        plan.inverse(&mut spectrum).unwrap();
        assert_eq!(spectrum, terms);
    }
}

#[test]
#[cfg(not(target_family = "wasm"))]
fn products_on_disk_are_exact() {
    let folder = tempfile::tempdir().unwrap();
    let [a, b, product] = ["a", "b", "product"].map(|name| folder.path().join(name));
    let (x, y) = (random(3000), random(2000));
    for (path, limbs) in [(&a, &x), (&b, &y), (&product, &y)] {
        std::fs::write(path, Vec::from_iter(limbs.iter().flat_map(|limb| limb.to_le_bytes())))
            .unwrap();
    }
    ntt::disk::mul(&a, &b, &product, folder.path()).unwrap();
    assert_eq!(BigUint::from_bytes_le(&std::fs::read(product).unwrap()), big(&x) * big(&y));
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 3);
}

fn mul_add(x: u64, y: u64, addend: u64, modulus: u64) -> u64 {
    ((u128::from(x) * u128::from(y) + u128::from(addend)) % u128::from(modulus)) as u64
}
