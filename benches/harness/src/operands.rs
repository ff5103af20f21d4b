//! Seeded inputs, and the sizes to try.

use fastrand::Rng;

/// Two numbers with their top bits set, so that their product has no zero limb to trim.
pub fn limbs(a_len: usize, b_len: usize) -> [Vec<u64>; 2] {
    let mut rng = Rng::with_seed(1);
    [a_len, b_len].map(|len| {
        let mut limbs: Vec<u64> = (0..len).map(|_| rng.u64(..)).collect();
        limbs[len - 1] |= 1 << 63;
        limbs
    })
}

/// Two numbers whose top limbs are not full, so that a division or a root has to shift them.
pub fn unaligned(a_len: usize, b_len: usize) -> [Vec<u64>; 2] {
    let [mut a, mut b] = limbs(a_len, b_len);
    (a[a_len - 1], b[b_len - 1]) = (a[a_len - 1] >> 5, b[b_len - 1] >> 23);
    [a, b]
}

/// Two sequences of non-zero residues, for a `modulus` of at least 2.
pub fn terms(len: usize, modulus: u64) -> [Vec<u64>; 2] {
    let mut rng = Rng::with_seed(2);
    [(); 2].map(|()| (0..len).map(|_| rng.u64(1..modulus)).collect())
}

/// The same terms in 32-bit words, which they must fit.
pub fn narrowed(terms: &[u64]) -> Vec<u32> {
    terms.iter().map(|&term| term as u32).collect()
}

/// Two decimal numbers with no leading zero.
pub fn decimals(digits: usize) -> [String; 2] {
    let mut rng = Rng::with_seed(3);
    ['7', '8'].map(|first| {
        let rest = (1..digits).map(|_| rng.digit(10));
        [first].into_iter().chain(rest).collect()
    })
}

/// Four sizes per octave from 2^`low` to 2^`high`: the power of two, one just past it (by 1 and
/// by 3% in turn), and two between.
pub fn octaves(low: u32, high: u32) -> impl Iterator<Item = usize> {
    let octave = |log: u32| {
        let power = 1 << log;
        let excess = if log % 2 == 1 { 1 } else { power / 32 };
        [power, power + excess, power * 13 / 10, power * 33 / 20]
    };
    (low..high).flat_map(octave).chain([1 << high])
}
