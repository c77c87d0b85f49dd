//! The program `chronnectome`: arguments, progress bars and printing. The work is in `chronnectome-study`.
//!
//! This library exists so that the Python package can install the same program. It has no other API.

#![forbid(unsafe_code)]

mod arguments;
mod commands;
mod console;

use std::ffi::OsString;

use clap::Parser;

use self::arguments::Arguments;

/// The exit status after a mistake in the plan or in the arguments.
const MISTAKE: u8 = 2;
/// The exit status after any other failure, a subject's included.
const FAILURE: u8 = 1;

/// Runs the program with these words, of which the first is its name, and returns its exit status.
#[doc(hidden)]
pub fn run(words: Vec<OsString>) -> u8 {
    let arguments = match Arguments::try_parse_from(words) {
        Ok(arguments) => arguments,
        Err(message) => {
            let _ = message.print();
            return if message.use_stderr() { MISTAKE } else { 0 };
        }
    };
    chronnectome_analysis::engine::tune_allocator();
    let outcome = commands::run(arguments.command);
    console::clear_bar();
    let Err(error) = outcome else { return 0 };
    match error.downcast_ref() {
        Some(chronnectome_study::Error::Plan(mistakes)) => {
            for mistake in mistakes.iter() {
                console::complain("error", mistake);
            }
            MISTAKE
        }
        _ => {
            console::complain("error", error);
            FAILURE
        }
    }
}
