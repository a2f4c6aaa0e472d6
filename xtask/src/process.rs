//! Runs a program under caps on memory and time, and measures it.

use std::io::{self, Read, Seek};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail};

/// The cap on a program's address space.
pub const MAX_BYTES: u64 = 4 << 30;

/// What a program printed, and what it cost.
pub struct Run {
    pub output: String,
    pub cpu_seconds: f64,
    pub wall_seconds: f64,
    pub peak_bytes: f64,
}

/// Runs the command to its end, or until it has had `max_seconds` of CPU time. A failure says how it ended.
#[allow(unsafe_code)]
pub fn measure(mut command: Command, max_seconds: u64) -> Result<Run> {
    // Files, not pipes: nobody has to drain them while the program runs.
    let (mut output, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(errors.try_clone()?);
    // SAFETY: between fork and exec the closure only calls `setrlimit`, which neither allocates nor takes a lock,
    // with pointers to live values.
    unsafe {
        command.pre_exec(move || {
            let caps = [(libc::RLIMIT_AS, MAX_BYTES), (libc::RLIMIT_CPU, max_seconds), (libc::RLIMIT_CORE, 0)];
            for (resource, cap) in caps {
                let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
                let read = libc::getrlimit(resource, &mut limit);
                limit.rlim_cur = cap.min(limit.rlim_max);
                if read != 0 || libc::setrlimit(resource, &limit) != 0 {
                    return Err(io::Error::last_os_error());
                }
            }
            Ok(())
        });
    }
    let start = Instant::now();
    let child = command.spawn().with_context(|| format!("cannot run {}", command.get_program().display()))?;
    let (status, usage) = wait(child)?;
    let wall_seconds = start.elapsed().as_secs_f64();
    if status.signal() == Some(libc::SIGXCPU) {
        bail!("no answer in {max_seconds} s");
    }
    if !status.success() {
        let (errors, output) = (contents(&mut errors)?, contents(&mut output)?);
        bail!("{status}: {}", errors.lines().chain(output.lines().rev()).find(|line| !line.is_empty()).unwrap_or(""));
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 * 1e-6;
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok(Run {
        output: contents(&mut output)?,
        cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        wall_seconds,
        peak_bytes: usage.ru_maxrss as f64 * unit,
    })
}

/// The run of least `cost` among up to 15, as many as fit in about a second: noise only ever adds time.
pub fn best_of(mut run: impl FnMut() -> Result<Run>, cost: impl Fn(&Run) -> f64) -> Result<Run> {
    let start = Instant::now();
    let mut best = run()?;
    for _ in 1..15 {
        if start.elapsed().as_secs_f64() + best.wall_seconds > 1.0 {
            break;
        }
        let next = run()?;
        if cost(&next) < cost(&best) {
            best = next;
        }
    }
    Ok(best)
}

#[allow(unsafe_code)]
fn wait(child: Child) -> Result<(ExitStatus, libc::rusage)> {
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, for which zero is a value.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are to live locals, and the child is ours and is not waited for elsewhere.
    if unsafe { libc::wait4(child.id().try_into()?, &mut status, 0, &mut usage) } < 0 {
        return Err(io::Error::last_os_error().into());
    }
    Ok((ExitStatus::from_raw(status), usage))
}

fn contents(file: &mut std::fs::File) -> Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
