//! The plot of a run: a line for each variant, and a mark where the data outgrows each cache.

use anyhow::Result;
use bench_harness::cpu::Cpu;
use bench_harness::plot::{self, Chart, Line};

use crate::record::{Record, unique};
use crate::report;

pub fn svg(cpu: &Cpu, records: &[Record]) -> Result<Vec<u8>> {
    let line = |name: &str| {
        let own = records.iter().filter(|record| record.variant == name);
        let points = own.map(|record| (record.length as f64, record.ns_per_term)).collect();
        Line { name: if name.is_empty() { &records[0].work } else { name }.into(), points }
    };
    let lines =
        unique(records.iter().map(|record| &*record.variant)).into_iter().map(line).collect();

    // Variants with other words or batches fill a cache at other lengths.
    let widths = unique(records.iter().map(|record| record.data_bytes / record.length));
    let mut marks = Vec::new();
    for (bytes, level) in cpu.cache_bytes.iter().zip(1..) {
        for &width in &widths {
            let label = if widths.len() == 1 {
                format!("L{level}")
            } else {
                format!("L{level} at {width} B")
            };
            marks.push((*bytes as f64 / width as f64, label));
        }
    }
    marks.sort_by(|a, b| a.0.total_cmp(&b.0));

    let title = format!("{}s on {}", report::capitalized(&records[0].work), cpu.name);
    let chart = Chart { title, unit: report::unit(&records[0]).into(), lines, marks };
    Ok(plot::svg(&[vec![chart]], (820, 480))?.into_bytes())
}
