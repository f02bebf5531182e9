//! The `blackstring` program.

mod cli;

fn main() -> std::process::ExitCode {
    cli::allocator::share_with_gmp();
    cli::run()
}
