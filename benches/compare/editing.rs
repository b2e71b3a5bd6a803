//! How soon the language server answers an edit to a file of 1,000 lines.

#[allow(dead_code)]
#[path = "../../tests/lsp/client.rs"]
mod client;

use std::io;
use std::time::Instant;

use serde_json::{Value, json};
use wait4::Wait4;

use crate::table::Table;
use client::{Client, range};

const LINES: usize = 1000;
const EDITS: usize = 41;

/// Ten lines, with `N` for a number of their own.
const WORDS: &str = "\
# The steps that a number takes to get to 1.
: steps-N ( n -- count )
  0 { n count }
  begin n 1 gt while
    n 2 mod if n 3 mul 1 add else n 2 div then to n
    count 1 add to count
  repeat count ;
dup N add steps-N
dup 100 lt if \"short \" then print-integer
3 0 do dup i xor print-integer loop
";

const CODES: &str = "\
>><< (N)<<< >><<[       # count down
  (1)>>>> >><< <><>><>
  (10)<><>><<
>><<] <><<
";

/// Each file's name, what it is, its first line, and the lines that it then repeats.
const FILES: [(&str, &str, &str, &str); 7] = [
    ("reads.truasm", "truasm", "read-integer", WORDS),
    ("errors.truasm", "truasm with errors", "read-integer dupp ] ;", WORDS),
    ("busy.truasm", "truasm that runs as long as a check allows", "0 1 [ 1 add dup ]", WORDS),
    ("reads.tru", "tru", "<><>>>", CODES),
    ("a.trng", "TRNG", "rdi", "inc 3 lop pfw 1 inc 2 wrt dec 2 pbw 1 dec 1 pol\n"),
    ("a.truth", "Truth", "0: i: 1", "i: 1 0110 -1 0  # cell N\n"),
    ("a.turi", "Turi", "turi ip", "turi ip ip, ip; eugh ip ip; eugh ip ip, ip, ip  [N]\n"),
];

pub fn latency() -> io::Result<()> {
    let mut table = Table::new("Editing", "File | Median, ms | Slowest, ms | The server's CPU time, ms");
    for (name, title, first, repeated) in FILES {
        let rest =
            (1..=LINES / repeated.lines().count()).map(|number| repeated.replace('N', &number.to_string()));
        let (mut client, uri) = (Client::start(), format!("file:///{name}"));
        client.open(&uri, &format!("{first}\n{}", String::from_iter(rest)));
        let has_errors = client.diagnostics().iter().any(|found| found["severity"] == 1);
        assert_eq!(has_errors, name.starts_with("errors"), "{name}");
        let mut times = Vec::from_iter((0..EDITS).map(|_| edit(&mut client, &uri)));
        times.sort_by(f64::total_cmp);
        client.tell("exit", Value::Null);
        let usage = client.server.wait4()?.rusage;
        let cpu = (usage.utime + usage.stime).as_secs_f64() * 1000.0 / EDITS as f64;
        table.row(&format!("{title} | {:.1} | {:.1} | {cpu:.1}", times[EDITS / 2], times[EDITS - 1]));
    }
    Ok(())
}

/// Types a blank in the middle of the file, and gives the milliseconds until it has the messages, a completion,
/// and the hints and colours of the whole file.
fn edit(client: &mut Client, uri: &str) -> f64 {
    let middle = range([LINES as u32 / 2, 0], [LINES as u32 / 2, 0]);
    let params = json!({
        "textDocument": { "uri": uri },
        "position": middle["start"],
        "range": range([0, 0], [LINES as u32, 0]),
    });
    let start = Instant::now();
    client.change(uri, json!([{ "range": middle, "text": " " }]));
    let methods = ["completion", "inlayHint", "semanticTokens/full"];
    for id in methods.map(|method| client.post(&format!("textDocument/{method}"), params.clone())) {
        client.answer(id).unwrap();
    }
    client.diagnostics();
    start.elapsed().as_secs_f64() * 1000.0
}
