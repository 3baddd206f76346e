//! The `texfilter` command.

fn main() -> std::process::ExitCode {
    texfilter::cli::main()
}
