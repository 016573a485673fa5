//! Tells the client that goals are still running.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tablog_ide::text::{counted, shortened};
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::{
    NumberOrString, ProgressParams, ProgressParamsValue, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd,
};

use super::goals::RunningGoal;
use super::notice::notice;
use super::session::Session;

/// A goal that ends sooner is not worth a flicker.
const QUIET_TIME: Duration = Duration::from_millis(500);
const LONGEST_GOAL: usize = 40;

/// Ends when the goals do, or with `outdated`. Holding them any longer would keep their searches going.
pub async fn report(session: Arc<Session>, goals: Arc<[RunningGoal]>, outdated: impl Future<Output = ()>) {
    static TOKENS: AtomicU64 = AtomicU64::new(0);
    let (slow, is_slow) = tokio::sync::oneshot::channel();
    let (_alive, ended) = tokio::sync::oneshot::channel::<()>();
    // Apart from the goals, as the client may take any time to reply.
    tokio::spawn(async move {
        let Ok(message) = is_slow.await else { return };
        let token = NumberOrString::String(format!("tablog-goals-{}", TOKENS.fetch_add(1, Ordering::Relaxed)));
        let create = WorkDoneProgressCreateParams { token: token.clone() };
        if session.client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
            return;
        }
        let send = |progress: WorkDoneProgress| {
            let value = ProgressParamsValue::WorkDone(progress);
            session.client.send_notification::<Progress>(ProgressParams { token: token.clone(), value })
        };
        let begin = WorkDoneProgressBegin { title: "Running".to_owned(), message: Some(message), ..Default::default() };
        send(WorkDoneProgress::Begin(begin)).await;
        let _ = ended.await;
        send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
    });

    let all_finished = || futures::future::join_all(goals.iter().map(RunningGoal::finished));
    let watch = async {
        if tokio::time::timeout(QUIET_TIME, all_finished()).await.is_err() {
            let _ = slow.send(describe(&goals));
            all_finished().await;
        }
    };
    tokio::select! {
        () = outdated => {}
        () = watch => {}
    }
}

fn describe(goals: &[RunningGoal]) -> String {
    let running: Vec<&RunningGoal> = goals.iter().filter(|goal| goal.result.borrow().outcome.is_none()).collect();
    match running[..] {
        [only] => notice(&shortened(&only.goal.text(), LONGEST_GOAL)),
        _ => counted(running.len() as u64, "goal"),
    }
}
