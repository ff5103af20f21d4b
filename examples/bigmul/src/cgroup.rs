//! The memory that Linux's control groups leave to this process. Past it, the kernel kills the
//! process, or under `memory.high` slows it to a crawl.

use std::fs;
use std::path::Path;

/// The files and words of one version of the interface.
struct Version {
    file_system: &'static str,
    /// Version 2 has one hierarchy, and names no controller.
    controller: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// Lines of `memory.stat` for cached files, which the kernel drops before it kills.
    cache: [&'static str; 2],
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: "memory",
        limits: &["memory.limit_in_bytes"],
        usage: "memory.usage_in_bytes",
        cache: ["total_inactive_file", "total_active_file"],
    },
    Version {
        file_system: "cgroup2",
        controller: "",
        limits: &["memory.max", "memory.high"],
        usage: "memory.current",
        cache: ["inactive_file", "active_file"],
    },
];

/// Version 1 writes "no limit" as a number near 2^63.
const NO_LIMIT: u64 = 1 << 62;

/// The bytes left under the tightest limit, if there is one. `root` is `/`, except in tests.
pub fn room(root: &Path) -> Option<u64> {
    VERSIONS.iter().filter_map(|version| version.room(root)).min()
}

impl Version {
    fn room(&self, root: &Path) -> Option<u64> {
        let lists_controller = |list: &str| list.split(',').any(|name| name == self.controller);
        let read =
            |name| Some(String::from_utf8_lossy(&fs::read(root.join(name)).ok()?).into_owned());
        let (groups, mounts) = (read("proc/self/cgroup")?, read("proc/self/mountinfo")?);
        let (_, group) = groups
            .lines()
            .filter_map(|line| line.split_once(':')?.1.split_once(':'))
            .find(|(controllers, _)| lists_controller(controllers))?;

        let room_in_mount = |line: &str| {
            let (mount, source) = line.split_once(" - ")?;
            let mut mount = mount.split(' ').skip(3).map(|field| field.replace("\\040", " "));
            let (top_group, folder) = (mount.next()?, mount.next()?);
            let (file_system, options) = (source.split(' ').next()?, source.rsplit(' ').next()?);
            if file_system != self.file_system
                || !(self.controller.is_empty() || lists_controller(options))
            {
                return None;
            }
            // A container mounts only its own part of the hierarchy. Every group above ours counts.
            let ours = Path::new(group).strip_prefix(top_group).ok()?;
            let folder = root.join(folder.trim_start_matches('/'));
            ours.ancestors().filter_map(|group| self.room_in(&folder.join(group))).min()
        };
        mounts.lines().filter_map(room_in_mount).min()
    }

    fn room_in(&self, group: &Path) -> Option<u64> {
        let read = |name| fs::read_to_string(group.join(name)).unwrap_or_default();
        let number = |text: &str| text.trim().parse::<u64>().ok();
        let limits = self.limits.iter().filter_map(|&name| number(&read(name)));
        let limit = limits.min().filter(|&limit| limit < NO_LIMIT)?;
        let statistics = read("memory.stat");
        let cache = statistics.lines().filter_map(|line| line.split_once(' '));
        let cache = cache.filter(|(name, _)| self.cache.contains(name));
        let cache: u64 = cache.filter_map(|(_, bytes)| number(bytes)).sum();
        Some(limit.saturating_sub(number(&read(self.usage)).unwrap_or(0).saturating_sub(cache)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        room(root.path())
    }

    #[test]
    fn version_2_takes_the_tightest_group_above() {
        let mut files = vec![
            ("proc/self/cgroup", "0::/pod/app\n"),
            ("proc/self/mountinfo", "3 2 0:26 / /c\\040g rw shared:4 - cgroup2 cgroup2 rw\n"),
            ("c g/pod/app/memory.max", "max\n"),
        ];
        assert_eq!(room_with(&files), None);
        files.extend([("c g/pod/memory.max", "1000\n"), ("c g/memory.max", "5000\n")]);
        assert_eq!(room_with(&files), Some(1000));
        files.push(("c g/pod/memory.current", "700\n"));
        files.push(("c g/pod/memory.stat", "anon 200\nactive_file 100\ninactive_file 400\n"));
        assert_eq!(room_with(&files), Some(800));
        files.push(("c g/pod/memory.high", "900\n"));
        assert_eq!(room_with(&files), Some(700));
        files.push(("c g/pod/app/memory.high", "600\n"));
        assert_eq!(room_with(&files), Some(600));
    }

    #[test]
    fn version_1_as_a_container_mounts_it() {
        let mounts = "4 2 0:30 /box/7 /cg/cpu ro - cgroup cgroup rw,cpu\n\
                      5 2 0:31 /box/7 /cg/memory ro - cgroup cgroup rw,memory\n";
        let mut files = vec![
            ("proc/self/cgroup", "5:cpu:/box/7\n4:memory:/box/7\n0::/\n"),
            ("proc/self/mountinfo", mounts),
            ("cg/cpu/memory.limit_in_bytes", "1\n"),
            ("cg/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("cg/memory/memory.usage_in_bytes", "300\n"),
        ];
        assert_eq!(room_with(&files), None);
        files.push(("cg/memory/memory.limit_in_bytes", "1000\n"));
        assert_eq!(room_with(&files), Some(700));
        assert_eq!(room_with(&[]), None);
    }
}
