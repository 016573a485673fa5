//! `textDocument/inlayHint`

use std::sync::Arc;
use std::time::Duration;

use tablog_ide::goal_result::GoalResult;
use tablog_ide::polarity;
use tablog_syntax::{ItemKind, Span};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{InlayHint, InlayHintLabel, Range};

use super::convert;
use super::session::{Session, compute};
use super::snapshot::Snapshot;

/// Most goals finish within this, and so never flash `⇒ …`.
const WAIT: Duration = Duration::from_millis(30);
/// A client that cannot be told of later results gets only this one chance.
const WAIT_WITHOUT_REFRESH: Duration = Duration::from_millis(750);

pub async fn hints(session: &Session, snapshot: Arc<Snapshot>, range: Range) -> Result<Vec<InlayHint>> {
    let abilities = session.abilities();
    let range = convert::span(abilities.encoding, snapshot.source.rope(), range);
    let analysed = snapshot.clone();
    compute(move || _ = analysed.program()).await?;
    let wait = if abilities.refreshes_hints { WAIT } else { WAIT_WITHOUT_REFRESH };
    let _ = tokio::time::timeout(wait, finish_goals(&snapshot)).await;

    compute(move || {
        let hint = |offset: u32, label: String, is_answer: bool| InlayHint {
            position: convert::position(abilities.encoding, snapshot.source.rope(), offset),
            label: InlayHintLabel::String(label),
            padding_left: is_answer.then_some(true),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_right: None,
            data: None,
        };
        let marks =
            if snapshot.settings.polarity_hints { polarity::hints(snapshot.program(), range) } else { Vec::new() };
        let marks = marks.into_iter().map(|(offset, polarity)| hint(offset, polarity.mark().to_owned(), false));
        let mut hints: Vec<InlayHint> = marks
            .chain(answers(&snapshot, range).into_iter().map(|(offset, label)| hint(offset, label, true)))
            .collect();
        hints.sort_by_key(|hint| hint.position);
        hints
    })
    .await
}

async fn finish_goals(snapshot: &Snapshot) {
    for goal in snapshot.running_goals().await.iter() {
        let _ = goal.result.clone().wait_for(|result| result.outcome.is_some()).await;
    }
}

fn answers(snapshot: &Snapshot, range: Span) -> Vec<(u32, String)> {
    let program = snapshot.program();
    let running = snapshot.goals.borrow().clone().unwrap_or_default();
    let goals = program.statements_near(range).filter(|(_, statement)| statement.kind == ItemKind::Goal);
    let shown = goals.filter(|&(id, _)| snapshot.settings.automatic_goals && program.logic(id).is_some());
    let hints = shown.map(|(id, statement)| {
        let label =
            match running.binary_search_by_key(&Some(id), |running| running.goal.id).map(|index| &running[index]) {
                Ok(running) => running.result.borrow().hint(program, &running.broken),
                Err(_) => GoalResult::pending(snapshot.settings.budget).hint(program, &[]),
            };
        (program.locate(id, statement.span).span.end, label)
    });
    hints.filter(|&(offset, _)| range.start <= offset && offset <= range.end).collect()
}
