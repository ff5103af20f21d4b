//! Starts itself on several numbers of ranks. Each rank makes the same operands, takes its blocks of
//! them, and compares its block of the product with num-bigint's.

mod launcher;

use fastrand::Rng;
use ntt_mpi::mpi::traits::Communicator;
use ntt_mpi::mpi::{self, Threading};
use ntt_mpi::ntt::{Backend, Engine};
use ntt_mpi::{Cluster, Error, Stage};
use num_bigint::BigUint;
use std::{env, panic, process};

fn main() {
    if env::var_os("OMPI_COMM_WORLD_SIZE").is_some() {
        return on_each_rank();
    }
    for ranks in ["1", "2", "3", "5", "8"] {
        let status =
            launcher::mpirun().args(["-n", ranks]).arg(env::current_exe().unwrap()).status();
        assert!(status.expect("Open MPI's mpirun is installed").success(), "on {ranks} ranks");
        println!("{ranks} ranks ... ok");
    }
}

fn on_each_rank() {
    // Unwinding would wait for the other ranks.
    panic::set_hook(Box::new(|panic| {
        eprintln!("{panic}");
        process::abort();
    }));
    let (universe, _) = mpi::initialize_with_threading(Threading::Funneled).unwrap();
    let world = universe.world();
    let (rank, ranks) = (world.rank() as usize, world.size() as usize);
    let backend =
        Backend::available().collect::<Vec<_>>().into_iter().rev().cycle().nth(rank).unwrap();
    let engine = Engine::new().with_backend(backend).unwrap().with_threads(1 + rank % 2);
    let new = || Test { cluster: Cluster::new(&world).with_engine(engine.clone()), rank, ranks };
    every_shape_gives_the_product(new());
    long_messages_are_split(new());
    a_wrong_product_fails_the_check(new());
    one_ranks_error_is_everyones(new());
    progress_rises_through_the_stages(new());
}

struct Test {
    cluster: Cluster,
    rank: usize,
    ranks: usize,
}

impl Test {
    /// Blocks of random lengths, or even ones for a `seed` of 0.
    fn block<'a>(&self, limbs: &'a [u64], seed: u64) -> &'a [u64] {
        let mut rng = Rng::with_seed(seed);
        let edge = |rank| {
            if seed == 0 { limbs.len() * rank / self.ranks } else { rng.usize(..=limbs.len()) }
        };
        let mut edges = Vec::from_iter((1..self.ranks).map(edge).chain([0, limbs.len()]));
        edges.sort();
        &limbs[edges[self.rank]..edges[self.rank + 1]]
    }

    fn multiplies(&self, a: &[u64], b: &[u64], seeds: [u64; 2]) {
        let expected = (big(a) * big(b)).to_u64_digits();
        let (a_block, b_block) = (self.block(a, seeds[0]), self.block(b, seeds[1]));
        let product = self.cluster.mul(a_block, b_block).unwrap();
        let place = self.cluster.place_of(product.len());
        assert!(product == expected[place.clone()], "{} x {} limbs", a.len(), b.len());
        assert!(product.len() <= (a.len() + b.len()).div_ceil(self.ranks));
        assert!(self.rank + 1 < self.ranks || place.end == expected.len());
        self.cluster.check(a_block, b_block, &product).unwrap();
    }
}

fn big(limbs: &[u64]) -> BigUint {
    BigUint::from_bytes_le(&Vec::from_iter(limbs.iter().flat_map(|limb| limb.to_le_bytes())))
}

fn random(len: usize, seed: u64) -> Vec<u64> {
    let mut rng = Rng::with_seed(seed);
    (0..len).map(|_| rng.u64(..)).collect()
}

fn every_shape_gives_the_product(test: Test) {
    let ones = |len| vec![u64::MAX; len];
    // Their product is a power of two and a little more, so a carry crosses every rank.
    let odd = random(3, 1);
    let cofactor = |len| ((big(&ones(len)) + 1u8) / big(&odd) + 1u8).to_u64_digits();
    let pairs = [
        (vec![], vec![]),
        (vec![], random(300, 1)),
        (vec![0; 700], random(9, 1)),
        (vec![6], vec![7, 0, 0]),
        (ones(1), ones(1)),
        (ones(2), random(3, 1)),
        (ones(256), ones(256)),
        (ones(2049), ones(1500)),
        (random(1000, 1), random(1000, 1)),
        (random(1, 1), random(5000, 2)),
        (random(3001, 1), random(2000, 2)),
        (cofactor(3000), odd.clone()),
    ];
    for (seed, (a, b)) in (1..).zip(pairs) {
        test.multiplies(&a, &b, [0, 0]);
        test.multiplies(&a, &b, [seed, seed + 100]);
    }
    // Long enough for each of eight ranks to have columns.
    test.multiplies(&cofactor(140_000), &odd, [0, 0]);
    test.multiplies(&random(20, 1), &random(70_000, 2), [1, 2]);
}

fn long_messages_are_split(test: Test) {
    // The least limit counts, and it need not be whole limbs.
    let test = Test { cluster: test.cluster.with_message_limit(501 + 1000 * test.rank), ..test };
    test.multiplies(&random(3000, 1), &random(2000, 2), [0, 0]);
    let (bytes, messages) = test.cluster.sent();
    assert!(bytes <= 501 * messages && (bytes > 5000) == (test.ranks > 1));
}

fn a_wrong_product_fails_the_check(test: Test) {
    let (a, b) = (random(40, 1), random(40, 2));
    let mut wrong = (big(&a) * big(&b)).to_u64_digits();
    wrong.swap(3, 64);
    let [a, b, wrong] = [&a, &b, &wrong].map(|limbs| test.block(limbs, 0));
    assert_eq!(test.cluster.check(a, b, wrong), Err(Error::FailedCheck));
}

fn one_ranks_error_is_everyones(test: Test) {
    let last = test.ranks - 1;
    let engine = Engine::new().with_memory_limit(if test.rank == last { 9 } else { usize::MAX });
    let cluster = test.cluster.with_engine(engine);
    let Err(Error::Rank { rank, message }) = cluster.mul(&[1], &[2]) else { panic!("it fits") };
    assert!(rank == last && message.ends_with("over the limit of 9"));

    let own = if test.rank >= last / 2 { Err(format!("from {}", test.rank)) } else { Ok(()) };
    let message = format!("from {}", last / 2);
    assert_eq!(cluster.agree(own), Err(Error::Rank { rank: last / 2, message }));
    Test { cluster: cluster.with_engine(Engine::new()), ..test }.multiplies(&[3], &[5], [0, 0]);
}

fn progress_rises_through_the_stages(test: Test) {
    let mut heard = Vec::new();
    let observer = &mut |stage, done| heard.push((stage, done));
    test.cluster.mul_observed(&random(500, 1), &random(500, 2), observer).unwrap();
    assert!(heard.is_sorted_by_key(|&(_, done)| done));
    assert!(matches!(heard[..], [(Stage::Scatter, 0.0), .., (Stage::Gather, 0.9..1.0)]));
}
