//! What the program asks of the system itself: its signals, its limits and its standard output.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGINT;
use signal_hook::{flag, low_level};

static OUTPUT_IS_CLOSED: AtomicBool = AtomicBool::new(false);

/// It runs before Rust's own start, which opens /dev/null in the place of a closed descriptor.
#[cfg(target_os = "linux")]
#[used]
#[unsafe(link_section = ".init_array")]
static LOOK_AT_OUTPUT: extern "C" fn() = {
    extern "C" fn look() {
        // SAFETY: it only reads the flags of a descriptor, which need not be open.
        let flags = unsafe { libc::fcntl(libc::STDOUT_FILENO, libc::F_GETFL) };
        let is_closed = flags == -1 || flags & libc::O_ACCMODE == libc::O_RDONLY;
        OUTPUT_IS_CLOSED.store(is_closed, Ordering::Relaxed);
    }
    look
};

/// Rust takes a write to a standard output that is not open for a success.
pub fn require_output() -> io::Result<()> {
    match OUTPUT_IS_CLOSED.load(Ordering::Relaxed) {
        true => Err(io::Error::other("standard output is not open for writing")),
        false => Ok(()),
    }
}

/// Whether a limit counts the memory that is only reserved.
#[cfg(target_os = "linux")]
pub fn has_address_limit() -> bool {
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().any(|resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: it writes to `limit` alone.
        let is_known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        is_known && limit.rlim_cur != libc::RLIM_INFINITY
    })
}

/// As it is under `nohup … &` in a script.
fn ignores_interrupt() -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only reads the old.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGINT, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// From now on a first Ctrl-C sets the flag, and a second ends the process at once.
pub fn catch_interrupt(interrupted: &Arc<AtomicBool>) -> io::Result<()> {
    if !ignores_interrupt() {
        flag::register_conditional_default(SIGINT, interrupted.clone())?;
        flag::register(SIGINT, interrupted.clone())?;
    }
    Ok(())
}

/// A shell stops its script only if the child dies of the signal.
pub fn pass_on_interrupt(interrupted: &AtomicBool) {
    if interrupted.load(Ordering::Relaxed) {
        let _ = low_level::emulate_default_handler(SIGINT);
    }
}
