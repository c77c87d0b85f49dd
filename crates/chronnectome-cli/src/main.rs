//! The program `chronnectome`.

use std::process::ExitCode;

fn main() -> ExitCode {
    chronnectome_cli::run(std::env::args_os().collect()).into()
}
