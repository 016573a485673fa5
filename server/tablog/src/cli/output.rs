//! Standard output. When its reader has gone, what is written is dropped, so that a command still ends with the status
//! that it has earned.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

static IS_CLOSED: AtomicBool = AtomicBool::new(false);

pub fn is_closed() -> bool {
    IS_CLOSED.load(Ordering::Relaxed)
}

/// With colour only on a terminal.
pub fn results() -> impl Write {
    Forgiving(anstream::stdout())
}

/// As [`results`], unless standard output may be taken by a program's text.
pub fn results_or_errors(is_taken: bool) -> Box<dyn Write> {
    if is_taken { Box::new(anstream::stderr()) } else { Box::new(results()) }
}

/// A program's text, exactly as it is.
pub fn write_bytes(bytes: &[u8]) -> io::Result<()> {
    let mut out = Forgiving(io::stdout());
    out.write_all(bytes).and_then(|()| out.flush())
}

struct Forgiving<W>(W);

impl<W: Write> Write for Forgiving<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !is_closed() {
            forgive(self.0.write_all(bytes))?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        forgive(self.0.flush())
    }
}

fn forgive(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => IS_CLOSED.store(true, Ordering::Relaxed),
        other => return other,
    }
    Ok(())
}
