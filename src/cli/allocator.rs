//! The program's allocator. glibc's hands memory back to the system so often that the threads stall
//! each other. The C `malloc` stays as it is: GMP and MPFR are given this one by name.

use std::alloc::{self, GlobalAlloc, Layout};
use std::ffi::c_void;
use std::io::{self, Write};

use mimalloc::MiMalloc;

/// mimalloc, with a message and exit status 1 where an estimate of memory has fallen short.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// A block of this size shows a grid so large that its memory matters more than its page faults.
const LARGE_BYTES: usize = 4 << 20;

/// mimalloc would reserve 1 GB at its first block, which Rust asks for before `main`.
#[cfg(target_os = "linux")]
#[used]
#[unsafe(link_section = ".init_array")]
static RESERVE_LITTLE: extern "C" fn() = {
    /// The option `arena_reserve`, which the crate does not name, and its KiB.
    const ARENA_RESERVE: (libmimalloc_sys::mi_option_t, std::ffi::c_long) = (23, 32 << 10);

    extern "C" fn reserve_little() {
        if super::process::has_address_limit() {
            // SAFETY: there is no other thread yet.
            unsafe { libmimalloc_sys::mi_option_set(ARENA_RESERVE.0, ARENA_RESERVE.1) };
        }
    }
    reserve_little
};

/// Hands freed memory back to the system now, and not a second later.
#[inline]
fn notice(size: usize) {
    if size >= LARGE_BYTES {
        // SAFETY: any thread may call it, at any time outside mimalloc.
        unsafe { libmimalloc_sys::mi_collect(true) };
    }
}

fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        let _ = io::stderr()
            .write_all(b"error: the system gives no more memory; try fewer digits or threads\n");
        signal_hook::low_level::exit(1);
    }
    block
}

// SAFETY: each call goes to mimalloc as it is, under the same contract.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        notice(layout.size());
        or_exit(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        notice(layout.size());
        or_exit(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        notice(size);
        or_exit(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

fn limbs(size: usize) -> Layout {
    Layout::from_size_align(size.max(1), align_of::<u64>()).unwrap_or(Layout::new::<u64>())
}

extern "C" fn allocate(size: usize) -> *mut c_void {
    // SAFETY: the size is not zero.
    unsafe { alloc::alloc(limbs(size)).cast() }
}

unsafe extern "C" fn reallocate(block: *mut c_void, old: usize, new: usize) -> *mut c_void {
    // SAFETY: GMP passes a block of `allocate`'s with its size.
    unsafe { alloc::realloc(block.cast(), limbs(old), new.max(1)).cast() }
}

unsafe extern "C" fn free(block: *mut c_void, size: usize) {
    // SAFETY: as in `reallocate`.
    unsafe { alloc::dealloc(block.cast(), limbs(size)) }
}

/// Must come before any other thread is started, and before any big number is made.
pub fn set_up() {
    // SAFETY: there is no other thread yet, and no block of GMP's own allocator.
    unsafe {
        gmp_mpfr_sys::gmp::set_memory_functions(Some(allocate), Some(reallocate), Some(free));
        // glibc would reserve 64 MB for each thread, though they hardly call it.
        #[cfg(target_env = "gnu")]
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}
