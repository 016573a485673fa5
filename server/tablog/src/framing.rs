//! `Content-Length` frames.

use std::io::{self, BufRead, Read, Write};

/// Room for the largest file that can be read, even if every character of it is escaped.
const MAX_BODY_BYTES: u64 = 512 << 20;
const MAX_HEADER_BYTES: u64 = 1 << 20;

/// The next body, or `None` at the end of the input. Whatever comes before a `Content-Length` is passed over, so one
/// broken frame does not cost those after it. A body that is too large comes back empty.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, value)), _) => length = value.trim().parse::<u64>().ok(),
            (None, Some(length)) if line.trim().is_empty() => break length,
            (None, _) => {}
        }
    };
    let mut body = Vec::new();
    let mut rest = input.take(length);
    let read = if length > MAX_BODY_BYTES {
        io::copy(&mut rest, &mut io::sink())?
    } else {
        rest.read_to_end(&mut body)? as u64
    };
    Ok((read == length).then_some(body))
}

pub fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}
