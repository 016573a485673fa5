//! `tablog dap`: the debug adapter. One thread reads messages. The other answers them between the slices of a move.

mod adapter;
mod breakpoints;
mod client;
mod inspect;
mod launch;

use std::io::BufReader;
use std::process::ExitCode;
use std::sync::mpsc::{TryRecvError, sync_channel};

use serde::Deserialize;
use serde_json::Value;

use self::adapter::Adapter;
use crate::framing;

/// Messages that are read ahead.
const INPUT_QUEUE: usize = 64;

#[derive(Deserialize)]
struct Request {
    seq: i64,
    command: String,
    #[serde(default = "no_arguments")]
    arguments: Value,
}

fn no_arguments() -> Value {
    Value::Object(Default::default())
}

pub fn main() -> ExitCode {
    let (sender, requests) = sync_channel::<Request>(INPUT_QUEUE);
    std::thread::spawn(move || {
        let mut input = BufReader::new(std::io::stdin());
        while let Ok(Some(body)) = framing::read(&mut input) {
            // What is no request has no number to answer to.
            match serde_json::from_slice(&body).map(|request| sender.send(request)) {
                Ok(Ok(())) => {}
                Ok(Err(_)) => break,
                Err(error) => eprintln!("error: a message is no request, and is passed over: {error}"),
            }
        }
    });
    let mut adapter = Adapter::default();
    while !adapter.is_done() {
        let next = match adapter.is_moving() {
            true => requests.try_recv(),
            false => requests.recv().map_err(|_| TryRecvError::Disconnected),
        };
        match next {
            Ok(request) => adapter.answer(&request),
            Err(TryRecvError::Empty) => adapter.advance(),
            Err(TryRecvError::Disconnected) => break,
        }
    }
    ExitCode::SUCCESS
}
