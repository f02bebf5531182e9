//! The `blackstring` program.

mod cli;

fn main() -> std::process::ExitCode {
    cli::allocator::set_up();
    cli::run()
}
