//! The processor and the memory of this machine.

use rustix::process::{Resource, getrlimit};
use serde::{Deserialize, Serialize};
use sysinfo::{CpuRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

use crate::error::{Error, Result};
use crate::kernel;

/// The address space that a new thread takes: its stack, and 64 MiB for an arena of glibc's malloc.
const THREAD_ADDRESSES: u64 = super::pool::STACK_BYTES as u64 + (64 << 20);

/// What a run's time depends on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub processor: String,
    pub simd: String,
    pub os: String,
    pub arch: String,
    pub jobs: usize,
}

impl Machine {
    pub(super) fn this(jobs: usize) -> Result<Self> {
        let brand = System::new().ok().and_then(|mut system| {
            system.refresh_cpu_list(CpuRefreshKind::nothing());
            system.cpus().first().map(|cpu| cpu.brand().trim().to_owned())
        });
        Ok(Self {
            processor: brand.filter(|brand| !brand.is_empty()).unwrap_or_else(|| "unknown".into()),
            simd: kernel::simd_name()?.to_owned(),
            os: std::env::consts::OS.into(),
            arch: std::env::consts::ARCH.into(),
            jobs,
        })
    }
}

/// The default memory budget: nine tenths of what this process can still take.
pub(super) fn memory_budget(jobs: usize) -> u64 {
    free_memory(jobs).map_or(u64::MAX, |bytes| bytes / 10 * 9)
}

fn free_memory(jobs: usize) -> Option<u64> {
    let (mut system, pid) = (System::new().ok()?, sysinfo::get_current_pid().ok()?);
    system.refresh_memory();
    let memory = ProcessRefreshKind::nothing().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, memory);
    let process = system.process(pid);
    // A cgroup's own figure of free memory counts the page cache as taken; the kernel gives it back.
    let cgroup = process.and_then(|process| process.cgroup_limits()).or(system.cgroup_limits());
    let cgroup = cgroup.map(|limits| limits.total_memory.saturating_sub(limits.rss));
    let mapped = process.map_or(0, |process| process.virtual_memory());
    let mapped = mapped.saturating_add(THREAD_ADDRESSES.saturating_mul(jobs as u64));
    let addresses = getrlimit(Resource::As).current.map(|limit| limit.saturating_sub(mapped));
    let available = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    [available, cgroup, addresses].into_iter().flatten().min()
}

/// Reads a size such as `512M` or `1.5GiB`. Every unit is a power of 1024, as in Slurm and Docker.
pub(crate) fn parse_bytes(text: &str) -> Result<u64> {
    let upper = text.trim().to_uppercase();
    let number = upper.trim_end_matches(char::is_alphabetic);
    let power = match upper[number.len()..].trim_end_matches("IB").trim_end_matches('B') {
        "" if upper.ends_with('B') => Some(0),
        "K" => Some(10),
        "M" => Some(20),
        "G" => Some(30),
        "T" => Some(40),
        _ => None,
    };
    let bytes = number.trim().parse::<f64>().ok().zip(power).map(|(x, p)| x * (1u64 << p) as f64);
    let bytes = bytes.filter(|&bytes| bytes >= 1.0).map(|bytes| bytes as u64);
    bytes.ok_or_else(|| Error::usage("expected a size above 0 with its unit, such as 512M or 8G"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_need_a_unit() {
        for (text, bytes) in [("512M", 512 << 20), ("1.5 GiB", 3 << 29), ("2kb", 2048), ("9B", 9)] {
            assert_eq!(parse_bytes(text), Ok(bytes));
        }
        for text in ["8", "", "G", "-1G", "0M", "8X", "nanG", "1,5G", "8é"] {
            assert!(parse_bytes(text).is_err(), "{text}");
        }
    }
}
