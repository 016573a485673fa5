//! The real binary, from outside.

mod capabilities;
mod cases;
mod client;
mod command_line;
mod derivation_request;
mod dialogue;
mod editor_features;
mod examples;
mod folder;
mod goal_actions;
mod injection;
mod language_server;
mod library;
mod modules;
mod protocol;
mod quantifiers;
mod random_session;
mod rewriting;
mod runaway_goals;
mod saved_files;
mod size_limits;
mod step_request;
mod workspace;

const TABLOG: &str = env!("CARGO_BIN_EXE_tablog");
