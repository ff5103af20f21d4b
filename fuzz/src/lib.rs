//! What the fuzz targets share: recipes that grow a few bytes into engines and long operands.

use arbitrary::Arbitrary;
use ntt::{Algorithm, Backend, Engine, Multiplier};
use num_bigint::BigUint;

/// A choice of back end, multiplier and algorithm.
#[derive(Arbitrary, Debug)]
pub struct Settings {
    backend: u8,
    multiplier: u8,
    algorithm: u8,
}

impl Settings {
    pub fn multiplier(&self) -> Multiplier {
        use Multiplier::{Auto, Double, Int, LogTable};

        // Auto leads to the vector kernels, which have the most ranges to get wrong.
        pick(&[Auto, Auto, Auto, Auto, Auto, Int, Double, LogTable], self.multiplier)
    }

    pub fn engine(&self) -> Engine {
        let backends: Vec<Backend> = Backend::available().collect();
        let algorithms = [Algorithm::Auto, Algorithm::Radix2, Algorithm::SixStep];
        Engine::new()
            .with_multiplier(self.multiplier())
            .with_algorithm(pick(&algorithms, self.algorithm))
            .with_backend(pick(&backends, self.backend))
            .expect("the back end is available")
    }
}

pub fn pick<T: Copy>(choices: &[T], index: u8) -> T {
    choices[usize::from(index) % choices.len()]
}

/// An operand as runs of like words. Ranges overflow on long runs of extremes, not on noise.
#[derive(Arbitrary, Debug)]
pub struct Recipe(Vec<Run>);

#[derive(Arbitrary, Debug)]
struct Run {
    fill: Fill,
    len: u8,
    stretch: u8,
}

#[derive(Arbitrary, Debug)]
enum Fill {
    Zero,
    Top,
    Ones,
    Word(u64),
    Random { seed: u8, shift: u8 },
}

impl Recipe {
    /// At most `max_len` words. `top` is the largest value that needs no reduction.
    pub fn expand(&self, max_len: usize, top: u64) -> Vec<u64> {
        let words = self.0.iter().flat_map(|run| run.words(top));
        words.take(max_len).collect()
    }
}

impl Run {
    fn words(&self, top: u64) -> impl Iterator<Item = u64> {
        let mut rng = fastrand::Rng::with_seed(match self.fill {
            Fill::Random { seed, .. } => seed.into(),
            _ => 0,
        });
        let len = usize::from(self.len) << (self.stretch % 6);
        (0..len).map(move |_| match self.fill {
            Fill::Zero => 0,
            Fill::Top => top,
            Fill::Ones => u64::MAX,
            Fill::Word(word) => word,
            Fill::Random { shift, .. } => rng.u64(..) >> (shift % 64),
        })
    }
}

/// The oracle's form of little-endian limbs.
pub fn big(limbs: &[u64]) -> BigUint {
    let halves = limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]);
    BigUint::new(halves.collect())
}
