//! Starting, stopping, and what an editor should not send.

use std::io::Write;

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use crate::Editor;
use crate::client::Client;
use crate::support::Sandbox;

#[test]
fn a_bad_request_is_refused_and_the_next_is_answered() {
    let mut client = Client::spawn(&[]);
    assert_eq!(client.ask("shutdown", Value::Null).unwrap_err().code, ErrorCode::ServerNotInitialized as i32);
    client.initialise(Value::Null);
    client.open("file:///a.tru", "<<<");
    for method in ["textDocument/didOpen", "textDocument/didChange", "$/cancelRequest", "$/other"] {
        client.tell(method, json!([1]));
    }
    let position = json!({ "position": { "line": 0, "character": 0 } });
    for (method, uri, params, code) in [
        ("moniker", "file:///a.tru", &position, ErrorCode::MethodNotFound),
        ("hover", "file:///a.tru", &json!({ "position": 3 }), ErrorCode::InvalidParams),
        ("hover", "file:///closed.tru", &position, ErrorCode::InvalidParams),
    ] {
        assert_eq!(client.query(method, uri, params.clone()).unwrap_err().code, code as i32);
    }
    assert!(client.query("hover", "file:///a.tru", position).unwrap().is_object());
    client.finish();
}

#[test]
fn only_a_shutdown_ends_it_with_status_0() {
    let mut client = Client::start();
    client.ask("shutdown", Value::Null).unwrap();
    assert_eq!(client.ask("shutdown", Value::Null).unwrap_err().code, ErrorCode::InvalidRequest as i32);
    assert_eq!(client.leave().status.code(), Some(0));

    let mut client = Client::start();
    client.tell("exit", Value::Null);
    assert_eq!(client.leave().status.code(), Some(1));
    assert_eq!(Client::start().leave().status.code(), Some(1));
}

#[test]
fn what_is_not_the_protocol_gets_a_clear_error() {
    let errors = Sandbox::new().tru2c("--lsp", b"hello\n").failure(1);
    assert!(errors.starts_with("error: the editor did not start the protocol"), "{errors}");
    Sandbox::new().tru2c("--lsp a.tru", b"").failure(2);

    let mut client = Client::start();
    client.input().write_all(b"Content-Length: 1\r\n\r\n{").unwrap();
    let errors = String::from_utf8(client.leave().stderr).unwrap();
    assert!(errors.starts_with("error: cannot talk to the editor"), "{errors}");
}

#[test]
fn a_comment_stays_text_in_markdown() {
    let (mut client, text) = (Client::spawn(&[]), "# a*b*c ![x](y) <b> `a*b`\n: f ( n -- n*n ) dup mul ;");
    client.initialise(json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } }));
    client.open("file:///a.truasm", text);
    let hover = Editor { client, uri: "file:///a.truasm".into(), text: text.into() }.hover(": |f");
    let expected = "```truasm\n: f ( n -- n*n )\n```\n\na\\*b\\*c !\\[x\\](y) \\<b\\> `a*b`\n";
    assert!(hover.starts_with(expected), "{hover}");
}
