use serde_json::{Value, json};

use crate::client::{Client, URI, place, range};

const PROGRAM: &str = "declare var x\npet(rex).\npet(tom).\n;? pet(x).";

fn obey(client: &mut Client, command: &str) -> Value {
    let mut params = place(URI, 3, 0);
    params["command"] = command.into();
    client.request("tablog/step", params)["result"].take()
}

#[test]
fn each_command_goes_on_from_the_last() {
    let mut client = Client::with(json!({}), json!({}));
    client.open(URI, PROGRAM);
    let first = obey(&mut client, "step");
    assert_eq!(
        [&first["version"], &first["row"], &first["news"]],
        [&json!(1), &json!(1), &json!(["an answer: x = rex"])]
    );
    assert_eq!(first["location"], json!({"uri": URI, "range": range([1, 0, 1, 9])}));
    assert_eq!(obey(&mut client, "fail")["news"], json!(["an answer: x = tom"]));
    assert_eq!(obey(&mut client, "back"), first);
    let refused = obey(&mut client, "step some");
    assert_eq!(
        [&refused["row"], &refused["news"][0]],
        [&json!(1), &json!("`some` is no number of rows; write one from 1 up")]
    );
    assert_eq!(obey(&mut client, "quit"), Value::Null);
}
