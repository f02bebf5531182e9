//! The `blackstring` program.

mod cli;

/// glibc hands memory back to the system so often that the threads stall each other.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
