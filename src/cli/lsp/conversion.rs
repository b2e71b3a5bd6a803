//! The command that writes a tru file as truasm, or the other way, in a new file beside it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

use lsp_types::{CodeAction, Command, Uri};
use serde_json::json;

use super::files::Snapshot;
use crate::options::Language;

pub const COMMAND: &str = "tru2c.convert";
pub const KIND: &str = "source.convert";

/// How many names to try: `a.tru`, `a-2.tru` and so on.
const MOST_NAMES: u32 = 100;

fn other_spelling(language: Language) -> Option<Language> {
    language.is_tru().then_some(if language == Language::Tru { Language::Truasm } else { Language::Tru })
}

pub fn action(snapshot: &Snapshot) -> Option<CodeAction> {
    let title = format!("Convert to {}, in a new file", other_spelling(snapshot.language)?.name());
    let command = Command::new(title.clone(), COMMAND.into(), Some(vec![json!(snapshot.uri)]));
    Some(CodeAction { title, kind: Some(KIND.into()), command: Some(command), ..CodeAction::default() })
}

/// Gives the new file's URI. The server makes the file, as some editors would overwrite one that exists.
pub fn convert(snapshot: &Snapshot) -> Result<String, String> {
    let text = snapshot.document().convert().map_err(|reason| format!("cannot convert: {reason}"))?;
    let extension = other_spelling(snapshot.language).unwrap_or_default().extension();
    let uri = snapshot.uri.as_str();
    let stem =
        uri.rsplit_once('.').filter(|(_, extension)| !extension.contains('/')).map_or(uri, |(stem, _)| stem);
    for number in 1..=MOST_NAMES {
        let suffix = if number == 1 { String::new() } else { format!("-{number}") };
        let uri = format!("{stem}{suffix}.{extension}");
        let path = local_path(&uri).ok_or("cannot convert: save the file first")?;
        let failed = |error| format!("cannot write `{}`: {error}", path.display());
        match File::create_new(&path) {
            Ok(mut file) => {
                let written = file.write_all(text.as_bytes()).inspect_err(|_| _ = fs::remove_file(&path));
                return written.map(|()| uri).map_err(failed);
            }
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            Err(error) => return Err(failed(error)),
        }
    }
    Err(format!("cannot convert: {MOST_NAMES} files of that name exist already"))
}

fn local_path(uri: &str) -> Option<PathBuf> {
    let uri: Uri = uri.parse().ok().filter(|_| uri.starts_with("file:///"))?;
    let path = uri.path().as_estr().decode().into_string().ok()?;
    // Windows's look like `/C:/a.tru`.
    Some(PathBuf::from(if cfg!(windows) { &path[1..] } else { &path[..] }))
}
