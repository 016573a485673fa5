//! Notices the editor's death, which does not end our input if another process has inherited the pipe.

use std::time::Duration;

const POLL_INTERVAL: Duration = Duration::from_millis(500);

/// Never ends for a process that cannot be seen from the start, as from inside a container.
pub fn death(process_id: Option<i32>) -> impl Future<Output = ()> {
    let watched = process_id.filter(|&id| id > 0 && exists(id));
    async move {
        let Some(id) = watched else { return std::future::pending().await };
        while exists(id) {
            tokio::time::sleep(POLL_INTERVAL).await;
        }
    }
}

#[cfg(unix)]
fn exists(id: i32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    Pid::from_raw(id).is_some_and(|id| test_kill_process(id) != Err(rustix::io::Errno::SRCH))
}

#[cfg(not(unix))]
fn exists(_: i32) -> bool {
    false
}
