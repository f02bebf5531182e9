//! The program's allocator. glibc's hands memory back to the system so often that the threads stall
//! each other. The C `malloc` stays as it is: GMP and MPFR are given this one by name.

use std::alloc::{self, GlobalAlloc, Layout};
use std::ffi::{c_long, c_void};
use std::io::{self, Write};
use std::sync::Once;

use mimalloc::MiMalloc;

/// mimalloc, with a message and exit status 1 where an estimate of memory has fallen short.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// A block of this size shows a grid so large that its memory matters more than its page faults.
const LARGE_BYTES: usize = 8 << 20;
/// The option `purge_delay`, which the crate does not name, and its milliseconds from then on.
const PURGE_DELAY: (libmimalloc_sys::mi_option_t, c_long) = (15, 10);

#[inline]
fn notice(size: usize) {
    if size >= LARGE_BYTES {
        static ONCE: Once = Once::new();
        // SAFETY: it stores one word, and mimalloc works with the old value as with the new.
        ONCE.call_once(|| unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY.0, PURGE_DELAY.1) });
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
        or_exit(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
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

/// Must come before any big number is made.
pub fn share_with_gmp() {
    // SAFETY: there is no other thread yet, and no block of GMP's own allocator.
    unsafe { gmp_mpfr_sys::gmp::set_memory_functions(Some(allocate), Some(reallocate), Some(free)) }
}
