//! The folders under `src/` import each other in one direction only, at every level.

mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use support::{files_in, project};

/// For each module, those beside it that it or anything in it names. Paths have no extension.
type Imports = BTreeMap<PathBuf, BTreeSet<PathBuf>>;

/// The paths of the `use` tree or the plain path that `text` starts with, and what follows it.
fn paths(text: &str) -> (Vec<Vec<&str>>, &str) {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut all = Vec::new();
        loop {
            let (found, after) = paths(rest);
            all.extend(found);
            let end = after.find([',', '}']).unwrap();
            rest = &after[end + 1..];
            if after[end..].starts_with('}') {
                return (all, rest);
            }
        }
    }
    let (name, rest) = text.split_at(text.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(0));
    let Some(rest) = rest.strip_prefix("::") else { return (vec![vec![name]], rest) };
    let (tails, rest) = paths(rest);
    (tails.into_iter().map(|tail| [vec![name], tail].concat()).collect(), rest)
}

fn note_imports(module: &Path, code: &str, imports: &mut Imports) {
    let starts = code.match_indices("crate::").chain(code.match_indices("super::")).map(|(at, _)| at);
    for path in starts.filter(|&at| !code[..at].ends_with("::")).flat_map(|at| paths(&code[at..]).0) {
        let mut target = module.to_owned();
        for name in path {
            match name {
                "crate" => target = "src".into(),
                "super" => assert!(target.pop()),
                _ => target.push(name),
            }
        }
        let common = module.iter().zip(&target).take_while(|(a, b)| a == b).count();
        let [from, to] = [module, &target].map(|path| PathBuf::from_iter(path.iter().take(common + 1)));
        if from.iter().count() > common && to.iter().count() > common {
            imports.entry(from).or_default().insert(to);
        }
    }
}

fn read_folder(folder: &Path, imports: &mut Imports) {
    for path in files_in(folder) {
        let relative = path.strip_prefix(project()).unwrap();
        if path.is_dir() {
            read_folder(relative, imports);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let module = if path.ends_with("mod.rs") { folder.into() } else { relative.with_extension("") };
            let text = fs::read_to_string(&path).unwrap();
            let lines: Vec<_> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
            let code = lines.join("\n");
            let (own, tests) = code.split_once("\nmod tests {").unwrap_or((&code, ""));
            note_imports(&module, own, imports);
            note_imports(&module.join("tests"), tests, imports);
        }
    }
}

/// Pairs of folders that reach each other, directly or through other folders and files.
fn circles(imports: &Imports, is_folder: impl Fn(&Path) -> bool) -> Vec<[&PathBuf; 2]> {
    let reaches = |from: &PathBuf, to: &PathBuf| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
        while let Some(next) = pending.pop() {
            pending.extend(imports.get(next).into_iter().flatten().filter(|&module| seen.insert(module)));
        }
        seen.contains(to)
    };
    let folders: Vec<_> = imports.keys().filter(|module| is_folder(module)).collect();
    let pairs = folders.iter().flat_map(|&a| folders.iter().map(move |&b| [a, b]));
    pairs.filter(|[a, b]| a < b && reaches(a, b) && reaches(b, a)).collect()
}

#[test]
fn no_folders_form_a_circle() {
    let mut imports = Imports::new();
    read_folder("src".as_ref(), &mut imports);
    assert!(imports[Path::new("src/languages")].contains(Path::new("src/c")));
    let found = circles(&imports, |module| project().join(module).is_dir());
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_circle_is_found_however_it_is_spelled() {
    let mut imports = Imports::new();
    note_imports("src/a/x".as_ref(), "use crate::{c::C as D, b::{self, B}};", &mut imports);
    assert!(circles(&imports, |_| true).is_empty());
    note_imports("src/b/y".as_ref(), "super::super::a::f();", &mut imports);
    assert_eq!(circles(&imports, |_| true).len(), 1);
}
