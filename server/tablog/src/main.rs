//! The `tablog` binary. Only this crate does I/O, or knows of JSON, LSP and the terminal.

mod cli;
mod dap;
mod encoding;
mod files;
mod framing;
mod library_copy;
mod lsp;
mod project;
mod spellings;

use std::process::ExitCode;

use tablog_syntax::limits::STACK_BYTES;

fn main() -> ExitCode {
    // The main thread's stack is too small on some systems for the deepest formulas that can be read.
    let worker = std::thread::Builder::new().name("main".to_owned()).stack_size(STACK_BYTES).spawn(cli::main);
    match worker.map(std::thread::JoinHandle::join) {
        Ok(Ok(code)) => code,
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Err(error) => {
            eprintln!("error: cannot start a thread: {error}");
            ExitCode::from(2)
        }
    }
}
