//! Starting ranks on this machine, over shared memory alone.

use std::process::Command;

/// Open MPI's launcher, with a time limit so that a hang is a failure.
pub fn mpirun() -> Command {
    let mut command = Command::new("mpirun");
    command.args([
        "--allow-run-as-root",
        "--oversubscribe",
        "--bind-to",
        "none",
        "--timeout",
        "300",
    ]);
    for [name, value] in [
        ["pml", "ob1"],
        ["btl", "self,vader"],
        // A container may forbid reading another process's memory.
        ["btl_vader_single_copy_mechanism", "none"],
        ["btl_vader_segment_size", "2097152"],
        ["oob_tcp_if_include", "lo"],
        ["mpi_yield_when_idle", "1"],
    ] {
        command.args(["--mca", name, value]);
    }
    // Otherwise hwloc looks for X servers.
    command.env("HWLOC_COMPONENTS", "-gl");
    command
}
