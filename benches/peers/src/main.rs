//! Races ntt against other libraries and prints the results as Markdown. Start it with `run`.

#[allow(unsafe_code)]
mod c_peers;
mod child;
mod operands;
mod ours;
mod plot;
mod process;
mod race;
mod report;
mod suites;
mod table;

use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;
use rayon::ThreadPoolBuilder;

use race::Rules;
use suites::Suite;

/// Races ntt against other libraries, checks that the answers agree, and prints Markdown tables.
#[derive(Parser)]
#[command(bin_name = "benches/peers/run")]
struct Options {
    /// The suites to run [default: all but pi, huge and bigmul]
    #[arg(value_name = "SUITE")]
    suites: Vec<Suite>,
    #[command(flatten)]
    rules: Rules,
    /// Race an earlier commit of ntt too
    #[arg(long, value_name = "COMMIT")]
    against: Option<String>,
    /// Write each table to a CSV file in this directory
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Race nothing, but draw SVG plots into this directory, a column for each DIR of --from
    #[arg(long, value_name = "DIR", requires = "from")]
    plots: Option<PathBuf>,
    /// Directories that --data has filled
    #[arg(long, value_name = "DIR", num_args = 1.., requires = "plots")]
    from: Vec<PathBuf>,
}

fn main() -> Result<()> {
    if child::is_requested() {
        return child::serve();
    }
    let mut options = Options::parse();
    if let Some(directory) = options.plots {
        fs::create_dir_all(&directory)?;
        return plot::draw_all(&directory, &options.from);
    }
    if options.suites.is_empty() {
        options.suites = Suite::defaults();
    }
    c_peers::require_fast_flint();
    use_threads(1)?;

    let backend = ntt::Engine::new().backend();
    let mut machine = format!("{}; ntt's back end: {backend}", cpu_name());
    if let Some(commit) = options.against {
        machine += &format!("; {}: {commit}", ours::EARLIER);
    }
    println!("{machine}.");
    for suite in options.suites {
        let tables = suite.run(&options.rules)?;
        if let Some(directory) = &options.data {
            fs::create_dir_all(directory)?;
            tables.iter().try_for_each(|table| table.save(directory, &machine))?;
        }
    }
    Ok(())
}

/// Sets up the global pool with the calling thread as one of its `count` threads.
fn use_threads(count: usize) -> Result<()> {
    let pool = ThreadPoolBuilder::new().num_threads(count);
    Ok(pool.use_current_thread().build_global()?)
}

fn cpu_name() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        let found = fields.find(|(key, _)| key.trim() == name);
        found.map_or("unknown", |(_, value)| value.trim())
    };
    let [name, family, model] = ["model name", "cpu family", "model"].map(field);
    format!("CPU: {name} (family {family}, model {model})")
}
