//! What a proof system calls: transforms and extensions down the columns of a matrix, against Plonky3.

use anyhow::Result;
use bench_harness::Contestant;
use bench_harness::table::Table;
use native_peers::plonky3::{self, BabyBear, Call, Goldilocks, KoalaBear, contestant};
use ntt_plonky3::Dft;
use rayon::ThreadPoolBuilder;

use crate::ours::NTT;
use crate::race::Rules;
use crate::report::Comparison;

/// The logarithm of the rows, and the columns.
const SHAPES: [(u32, usize); 10] = [
    (14, 1),
    (14, 8),
    (14, 33),
    (14, 300),
    (17, 3),
    (17, 16),
    (17, 256),
    (20, 1),
    (20, 4),
    (20, 45),
];

/// Ours, and then the peers.
type Contestants = fn(Call<'_>) -> (Contestant<'_>, Vec<Contestant<'_>>);

pub fn columns(rules: &Rules) -> Result<Vec<Table>> {
    let fields: [(&str, Contestants); 3] = [
        ("BabyBear", |call| {
            (contestant(NTT, Dft::<BabyBear>::default(), call), plonky3::baby_bear(call))
        }),
        ("KoalaBear", |call| {
            (contestant(NTT, Dft::<KoalaBear>::default(), call), plonky3::koala_bear(call))
        }),
        ("Goldilocks", |call| {
            (contestant(NTT, Dft::<Goldilocks>::default(), call), plonky3::goldilocks(call))
        }),
    ];
    let mut tables = Vec::new();
    for threads in [1, 2] {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build()?;
        for (field, contestants) in fields {
            for (work, extends) in [("transform", false), ("extension", true)] {
                let file = format!("prover-{}-{work}-{threads}", field.to_lowercase());
                let title = format!("{field} {work} of rows x columns, threads: {threads}");
                let mut comparison = Comparison::new(&file, &title, "term");
                for (height, width) in SHAPES.map(|(log_height, width)| (1 << log_height, width)) {
                    if rules.admits_size(height * width) {
                        let (ours, mut field) =
                            contestants(Call { height, width, extends, pool: &pool });
                        field.insert(0, ours);
                        comparison.add_race(
                            rules,
                            format!("{height} x {width}"),
                            height * width,
                            field,
                        )?;
                    }
                }
                tables.push(comparison.print());
            }
        }
    }
    Ok(tables)
}
