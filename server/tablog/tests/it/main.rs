//! The real binary, from outside.

mod client;
mod command_line;
mod examples;
mod language_server;
mod protocol;

const TABLOG: &str = env!("CARGO_BIN_EXE_tablog");
