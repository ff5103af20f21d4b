//! The processor's name and data caches, for the heading of a report.

use std::fs;
use std::process::Command;

/// The processor that this runs on.
pub struct Cpu {
    /// On x86 it ends with the family and the model, as a virtual machine's name may tell little.
    pub name: String,
    /// The bytes in one data cache of each level, from L1 up. It is empty if the system does not tell.
    pub cache_bytes: Vec<usize>,
}

impl Cpu {
    /// Asks the processor, or else the system.
    pub fn detect() -> Self {
        by_cpuid().or_else(by_linux).or_else(by_macos).unwrap_or_else(|| Self {
            name: format!("unknown {}", std::env::consts::ARCH),
            cache_bytes: Vec::new(),
        })
    }
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
fn by_cpuid() -> Option<Cpu> {
    let cpuid = raw_cpuid::CpuId::new();
    let (brand, info) = (cpuid.get_processor_brand_string()?, cpuid.get_feature_info()?);
    let caches = cpuid.get_cache_parameters().into_iter().flatten();
    let cache_bytes = caches
        .filter(|cache| cache.cache_type() != raw_cpuid::CacheType::Instruction)
        .map(|cache| {
            cache.associativity()
                * cache.physical_line_partitions()
                * cache.coherency_line_size()
                * cache.sets()
        });
    Some(Cpu {
        name: format!(
            "{} (family {}, model {})",
            brand.as_str().trim(),
            info.family_id(),
            info.model_id()
        ),
        cache_bytes: cache_bytes.collect(),
    })
}

#[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
fn by_cpuid() -> Option<Cpu> {
    None
}

fn by_linux() -> Option<Cpu> {
    let info = fs::read_to_string("/proc/cpuinfo").ok()?;
    let field = |name: &str| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    // Arm's cores have numbers and no name.
    let numbered = || {
        Some(format!("Arm implementer {}, part {}", field("CPU implementer")?, field("CPU part")?))
    };
    let cache = |index: usize| {
        let read = |file: &str| {
            fs::read_to_string(format!("/sys/devices/system/cpu/cpu0/cache/index{index}/{file}"))
                .ok()
        };
        let kibibytes: usize = read("size")?.trim().strip_suffix('K')?.parse().ok()?;
        (read("type")?.trim() != "Instruction").then_some(kibibytes << 10)
    };
    let name = field("model name").map(String::from).or_else(numbered)?;
    Some(Cpu { name, cache_bytes: (0..8).filter_map(cache).collect() })
}

fn by_macos() -> Option<Cpu> {
    let sysctl = |name: &str| {
        let output = Command::new("/usr/sbin/sysctl").args(["-n", name]).output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    };
    // Level 0 is that of the performance cores.
    let cache = |name: &str| sysctl(&format!("hw.perflevel0.{name}cachesize"))?.parse().ok();
    let name = sysctl("machdep.cpu.brand_string")?;
    Some(Cpu { name, cache_bytes: ["l1d", "l2", "l3"].into_iter().filter_map(cache).collect() })
}
