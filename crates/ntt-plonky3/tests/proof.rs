//! A real proof through the adapter passes Plonky3's verifier, which runs no transform.

mod stark;

use p3_field::PrimeCharacteristicRing;
use stark::Val;

#[test]
fn a_stark_is_proved_and_verified() {
    let config = stark::config(ntt_plonky3::Dft::default());
    for (log_rows, width) in [(3, 1), (10, 21)] {
        let (trace, result) = stark::trace(log_rows, width);
        let proof = stark::prove(&config, trace, result);
        assert_eq!(stark::verify(&config, &proof, width, result), Ok(()));
        assert!(stark::verify(&config, &proof, width, result + Val::ONE).is_err());
    }
}
