//! The `chipload` command. Its work is in the library's module `cli`, which the Python package shares.

fn main() -> std::process::ExitCode {
    let program = std::env::current_exe().unwrap_or_else(|_| "chipload".into());
    chipload::cli::main(std::env::args_os().collect(), program).into()
}
