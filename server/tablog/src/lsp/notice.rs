//! Text for an editor's notifications.

use tablog_ide::text::visible;

/// VS Code makes a link of `[text](command:…)` in any notification, even between backticks.
pub fn notice(text: &str) -> String {
    visible(text).replace("](", "] (")
}
