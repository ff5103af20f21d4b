//! How the job was started, and the threads that this rank gets.

use std::num::NonZeroUsize;
use std::{env, fs, thread};

use ntt_mpi::mpi::Threading;
use ntt_mpi::mpi::topology::SimpleCommunicator;
use ntt_mpi::mpi::traits::Communicator;

use crate::error::Error;

/// Where the launchers of Open MPI, MPICH and Slurm put the number of tasks, and this one's number.
const LAUNCHERS: [[&str; 2]; 3] = [
    ["OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"],
    ["PMI_SIZE", "PMI_RANK"],
    ["SLURM_STEP_NUM_TASKS", "SLURM_PROCID"],
];

fn number(variable: &str) -> Option<u32> {
    env::var(variable).ok()?.parse().ok()
}

/// The innermost launcher's variables, if it has started many tasks and each is a world of its own.
fn other_launcher(world: &SimpleCommunicator) -> Option<([&'static str; 2], u32)> {
    let found = LAUNCHERS.into_iter().find_map(|names| Some((names, number(names[0])?)));
    found.filter(|&(_, tasks)| tasks > 1 && world.size() == 1)
}

/// Under another MPI's launcher, every task would compute the whole product alone.
pub fn check_launcher(world: &SimpleCommunicator) -> Result<(), Error> {
    other_launcher(world)
        .map_or(Ok(()), |([variable, _], tasks)| Err(Error::OtherLauncher { variable, tasks }))
}

/// Whether this process is the one that speaks for all.
pub fn is_first(world: &SimpleCommunicator) -> bool {
    world.rank() == 0
        && other_launcher(world).and_then(|([_, task], _)| number(task)).unwrap_or(0) == 0
}

/// Collective. Sets up the rayon pool, of which this thread is one, and returns its size.
pub fn start_pool(
    world: &SimpleCommunicator,
    threading: Threading,
    asked: Option<u16>,
) -> Result<usize, Error> {
    let neighbours = world.split_shared(0).size() as usize;
    let asked =
        asked.map(u32::from).or_else(|| number("RAYON_NUM_THREADS").filter(|&count| count > 0));
    let threads = match asked {
        _ if threading == Threading::Single => 1,
        Some(count) => count as usize,
        None => share_of_cores(neighbours),
    };
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    Ok(threads)
}

/// The cores that this rank is bound to, but no more than its share among the ranks of its node.
fn share_of_cores(ranks: usize) -> usize {
    let allowed = thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let cpus = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let all = cpus.lines().filter(|line| line.starts_with("processor")).count().max(allowed);
    allowed.min(all / ranks).max(1)
}
