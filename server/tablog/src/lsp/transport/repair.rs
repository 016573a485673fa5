//! Mends what editors are known to send wrong, and refuses the rest, so that tower-lsp sees only valid messages.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::lsp_types::InitializeParams;

pub enum Incoming {
    /// Or a notification.
    Request(Request),
    Response(Response),
    /// With the reply that it gets.
    Refused(Response),
    Ignored,
}

pub fn decode(body: &[u8]) -> Incoming {
    let text = String::from_utf8_lossy(body);
    let parsed =
        serde_json::from_str::<Value>(&text).or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    let Ok(mut message) = parsed else {
        return Incoming::Refused(Response::from_error(Id::Null, Error::parse_error()));
    };
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or(Id::Null);
    let invalid = Incoming::Refused(Response::from_error(id, Error::invalid_request()));
    let Some(fields) = message.as_object_mut() else { return invalid };

    let Some(method) = fields.get("method") else {
        let is_response = fields.contains_key("result") || fields.contains_key("error");
        return if is_response {
            serde_json::from_value(message).map_or(Incoming::Ignored, Incoming::Response)
        } else {
            invalid
        };
    };
    if method == "shutdown" || method == "exit" {
        fields.remove("params");
    } else if method == "initialized" {
        fields.insert("params".to_owned(), Value::Object(serde_json::Map::new()));
    } else if method == "initialize"
        && let Some(params) = fields.get_mut("params")
    {
        keep_what_is_understood(params);
    }
    clamp_positions(&mut message);
    serde_json::from_value(message).map_or(invalid, Incoming::Request)
}

/// One odd field, such as an empty `rootUri` or a capability of a later version, must not refuse the whole session.
fn keep_what_is_understood(params: &mut Value) {
    if params.is_object() && InitializeParams::deserialize(&*params).is_err() {
        let mut kept = json!({"capabilities": {}});
        add_understood_fields(&mut kept, "", params);
        *params = kept;
    }
}

/// `place` points to the object in `kept` that stands for `given`.
fn add_understood_fields(kept: &mut Value, place: &str, given: &Value) {
    for (key, value) in given.as_object().into_iter().flatten() {
        let mut accepts = |value: Value| {
            let mut trial = kept.clone();
            trial.pointer_mut(place).and_then(Value::as_object_mut).map(|fields| fields.insert(key.clone(), value));
            InitializeParams::deserialize(&trial).map(|_| *kept = trial).is_ok()
        };
        if !accepts(value.clone()) && value.is_object() && accepts(json!({})) {
            add_understood_fields(kept, &format!("{place}/{key}"), value);
        }
    }
}

/// A position out of range must not lose the edit that it belongs to.
fn clamp_positions(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(clamp_positions),
        Value::Object(fields) => {
            for (key, field) in fields {
                match field.as_f64() {
                    Some(number) if key == "line" || key == "character" => *field = Value::from(number as u32),
                    _ => clamp_positions(field),
                }
            }
        }
        _ => {}
    }
}

/// Puts U+FFFD for each half of a surrogate pair that stands alone. That keeps every column, in UTF-16 and in UTF-8.
fn without_lone_surrogates(json: &str) -> String {
    let unit_at = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut result, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(backslash) = rest.find('\\') {
        result.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let length = match (unit_at(rest), rest.get(6..).and_then(unit_at)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => 12,
            (Some(0xd800..=0xdfff), _) => {
                result.push(char::REPLACEMENT_CHARACTER);
                rest = &rest[6..];
                continue;
            }
            _ if rest.starts_with("\\\\") => 2,
            _ => 1,
        };
        result.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    result + rest
}
