//! The memory that the system allows, and how many tasks share it.

use std::fs::read_to_string;
use std::path::Path;

/// What the program takes beside its grids: its code, and for each thread a stack and a heap.
const PROGRAM_BYTES: u64 = 27 << 20;
const THREAD_BYTES: u64 = 9 << 20;
/// Each thread's heap holds huge pages that are partly empty: this share of the grids, up to a limit.
const SLACK_SHARE: f64 = 0.75;
const MOST_SLACK_BYTES: f64 = 29e6;
/// More threads than this find too little work to fill a heap.
const MOST_BUSY_THREADS: usize = 16;

/// The most tasks that run side by side, however many threads there are.
const MOST_AT_ONCE: usize = 8;

fn busy_threads() -> usize {
    rayon::current_num_threads().min(MOST_BUSY_THREADS)
}

/// What the process takes, if its grids take `bytes`.
pub(crate) fn footprint(bytes: f64) -> u64 {
    let slack = (SLACK_SHARE * bytes).min(MOST_SLACK_BYTES) * busy_threads() as f64;
    program_bytes() + (bytes + slack) as u64
}

pub(crate) fn program_bytes() -> u64 {
    PROGRAM_BYTES + THREAD_BYTES * busy_threads() as u64
}

/// How many tasks of `need` bytes, the program's own included, run side by side within `allowed`.
pub(super) fn at_once(need: u64, allowed: u64) -> usize {
    let most = rayon::current_num_threads().min(MOST_AT_ONCE);
    (2..=most).take_while(|&count| share(allowed, count) >= need).last().unwrap_or(1)
}

/// What each of `count` tasks may take of `allowed`. They have the program in common.
pub(super) fn share(allowed: u64, count: usize) -> u64 {
    (allowed.saturating_sub(program_bytes()) / count.max(1) as u64 + program_bytes()).min(allowed)
}

/// What is left now: the least of what the machine has free, and of what the cgroup and the rlimits
/// leave to this process.
pub(super) fn system_memory() -> u64 {
    let read = |path: &str| read_to_string(path).unwrap_or_default();
    let cgroup = left_in_cgroup(Path::new("/sys/fs/cgroup"), &read("/proc/self/cgroup"));
    let (limits, status) = (read("/proc/self/limits"), read("/proc/self/status"));
    let rlimits =
        [("Max address space", "VmSize:"), ("Max data size", "VmData:")].map(|(limit, used)| {
            Some(first_number(&limits, limit)?.saturating_sub(first_number(&status, used)? << 10))
        });
    [machine_memory(), cgroup].into_iter().chain(rlimits).flatten().min().unwrap_or(u64::MAX)
}

#[cfg(target_os = "linux")]
fn machine_memory() -> Option<u64> {
    first_number(&read_to_string("/proc/meminfo").ok()?, "MemAvailable:").map(|size| size << 10)
}

/// All of it: what macOS calls free leaves out all that it can compress.
#[cfg(not(target_os = "linux"))]
fn machine_memory() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}

/// The number after `label`, in the first line that starts with it. "unlimited" and "max" are none.
fn first_number(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The least that is left in the groups of `membership` and in their parents, in either version of
/// cgroups. Cached files count as free, since the system gives them up.
fn left_in_cgroup(root: &Path, membership: &str) -> Option<u64> {
    let of_line = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, limit, used, prefix) = match controllers {
            "" => (root.to_owned(), "memory.max", "memory.current", ""),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join("memory"), "memory.limit_in_bytes", "memory.usage_in_bytes", "total_")
            }
            _ => return None,
        };
        let left = |group: &Path| {
            let number = |file: &str, label: &str| {
                first_number(&read_to_string(mount.join(group).join(file)).ok()?, label)
            };
            let cached = ["active_file", "inactive_file"]
                .map(|kind| number("memory.stat", &format!("{prefix}{kind}")).unwrap_or(0));
            let used = number(used, "").unwrap_or(0).saturating_sub(cached.iter().sum());
            Some(number(limit, "")?.saturating_sub(used))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(left).min()
    };
    membership.lines().filter_map(of_line).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parent_group_leaves_its_children_what_is_not_in_use_in_both_versions() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("job/step/memory.max", "max\n"),
            ("job/memory.max", "4000\n"),
            ("job/memory.current", "1500\n"),
            ("job/memory.stat", "anon 1000\ninactive_file 300\nactive_file 100\n"),
            ("memory/old/memory.limit_in_bytes", "3000\n"),
            ("memory/old/memory.usage_in_bytes", "900\n"),
            ("memory/old/memory.stat", "inactive_file 1\ntotal_inactive_file 200\n"),
        ] {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, limit).unwrap();
        }
        assert_eq!(left_in_cgroup(root.path(), "0::/job/step\n"), Some(2900));
        assert_eq!(left_in_cgroup(root.path(), "5:cpu:/job\n4:memory:/old\n"), Some(2300));
        assert_eq!(left_in_cgroup(root.path(), "0::/\n"), None);
    }

    #[test]
    fn fewer_tasks_run_at_once_where_memory_is_short() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
        let with = |spare| pool.install(|| at_once(program_bytes() + 100, program_bytes() + spare));
        assert_eq!([50, 199, 250, 1000].map(with), [1, 1, 2, 4]);
        assert_eq!(share(program_bytes() + 250, 2), program_bytes() + 125);
    }
}
