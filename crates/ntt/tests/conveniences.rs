//! Buffers, bytes, clones, getters and names.

use ntt::{Algorithm, Backend, Engine, Error, Multiplier, Plan, bigint, convolution};
use num_bigint::BigUint;

#[test]
fn convolutions_overwrite_the_callers_buffer() {
    let mut rng = fastrand::Rng::with_seed(1);
    for len in [1, 5, 300, 1024] {
        let [a, b] = [(); 2].map(|()| (0..len).map(|_| rng.u64(..)).collect::<Vec<_>>());
        let modulus = 1_000_000_007;
        let mut out = vec![u64::MAX; 2 * len - 1];
        convolution::modular_into(&mut out, &a, &b, modulus).unwrap();
        assert_eq!(out, convolution::modular(&a, &b, modulus).unwrap());
        convolution::wrapping_into(&mut out, &a, &b).unwrap();
        assert_eq!(out, convolution::wrapping(&a, &b).unwrap());
        convolution::cyclic_into(&mut out[..len], &a, &b, modulus).unwrap();
        assert_eq!(out[..len], convolution::cyclic(&a, &b, modulus).unwrap());
        convolution::negacyclic_into(&mut out[..len], &a, &b, modulus).unwrap();
        assert_eq!(out[..len], convolution::negacyclic(&a, &b, modulus).unwrap());

        let [a, b] = [a, b].map(|terms| terms.iter().map(|&x| x as i64 >> 9).collect::<Vec<_>>());
        let mut out = vec![-1; 2 * len - 1];
        convolution::exact_into(&mut out, &a, &b).unwrap();
        assert_eq!(out, convolution::exact(&a, &b).unwrap());
    }
}

#[test]
fn a_buffer_of_the_wrong_length_is_refused_untouched() {
    let (mut out, terms) = ([9u64; 4], [1u64, 2]);
    let errors = [
        convolution::modular_into(&mut out, &terms, &terms, 7),
        convolution::wrapping_into(&mut out, &terms, &terms),
        convolution::exact_into(&mut [0; 4], &[1, 2], &[1, 2]),
        convolution::cyclic_into(&mut out, &terms, &terms, 7),
        convolution::negacyclic_into(&mut out, &terms, &terms, 7),
    ];
    for error in errors {
        assert!(matches!(error, Err(Error::WrongLength { .. })), "{error:?}");
    }
    assert_eq!(out, [9; 4]);
}

#[test]
fn bytes_in_either_order() {
    let mut rng = fastrand::Rng::with_seed(2);
    for len in 1..40 {
        let mut bytes: Vec<u8> = (0..len).map(|_| rng.u8(1..)).collect();
        bytes.extend(vec![0; len % 11]);
        let (little, big) = (BigUint::from_bytes_le(&bytes), BigUint::from_bytes_be(&bytes));
        assert_eq!(bigint::from_le_bytes(&bytes).unwrap(), little.to_u64_digits());
        assert_eq!(bigint::from_be_bytes(&bytes).unwrap(), big.to_u64_digits());
        let padded = [little.to_u64_digits(), vec![0; len % 3]].concat();
        assert_eq!(bigint::to_le_bytes(&padded).unwrap(), little.to_bytes_le());
        assert_eq!(bigint::to_be_bytes(&padded).unwrap(), little.to_bytes_be());
    }
    assert_eq!(bigint::from_be_bytes(&[0, 0]), Ok(vec![]));
}

#[test]
fn clones_outlive_their_originals() {
    let plan = Plan::<u32>::cyclic(2, 17).unwrap();
    let integer = bigint::Prepared::new(&[2; 500], 500).unwrap();
    let sequence = convolution::Prepared::new(&[2; 500], 500, 97u64).unwrap();
    let clones = (plan.clone(), integer.clone(), sequence.clone());
    drop((plan, integer, sequence));
    let mut data = [1, 2];
    clones.0.forward(&mut data).unwrap();
    assert_eq!(data, [3, 16]);
    assert_eq!(clones.1.mul(&[3; 500]), bigint::mul(&[2; 500], &[3; 500]));
    assert_eq!(clones.2.convolve(&[3; 500]), convolution::modular(&[2; 500], &[3; 500], 97));
}

#[test]
fn an_engine_tells_its_settings() {
    let settings = |engine: &Engine| {
        (engine.multiplier(), engine.algorithm(), engine.memory_limit(), engine.threads())
    };
    let engine = Engine::new();
    assert_eq!(settings(&engine), (Multiplier::Auto, Algorithm::Auto, None, None));
    let engine = engine.with_multiplier(Multiplier::Int).with_algorithm(Algorithm::SixStep);
    let engine = engine.with_memory_limit(1 << 20).with_threads(3);
    assert_eq!(settings(&engine), (Multiplier::Int, Algorithm::SixStep, Some(1 << 20), Some(3)));
}

#[test]
fn options_parse_from_their_own_names() {
    for multiplier in [Multiplier::Auto, Multiplier::Int, Multiplier::Double, Multiplier::LogTable]
    {
        assert_eq!(multiplier.to_string().parse(), Ok(multiplier));
    }
    for algorithm in [Algorithm::Auto, Algorithm::Radix2, Algorithm::SixStep] {
        assert_eq!(algorithm.to_string().parse(), Ok(algorithm));
    }
    for backend in [Backend::Scalar, Backend::Avx2, Backend::Avx512, Backend::Neon] {
        assert_eq!(backend.to_string().parse(), Ok(backend));
    }
    let message = "fft".parse::<Algorithm>().unwrap_err().to_string();
    assert!(message.contains("six-step"), "{message}");
}
