//! `cargo bench [-- NAME...]`: prints the figures of `docs/benchmarks.md`, which lists the names and
//! the environment variables.

mod brainfuck;
mod cache;
mod corpus;
mod editing;
mod huge;
mod measure;
mod pytru;
mod scale;
mod scratch;
mod table;
mod tape;
mod twins;
mod workload;

use std::process::ExitCode;
use std::{env, io};

use scratch::Scratch;
use workload::{Group, Workload};

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

fn run() -> io::Result<()> {
    let names: Vec<String> = env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let is_wanted = |name: &str| names.is_empty() || names.iter().any(|wanted| wanted == name);
    let scratch = Scratch::new()?;
    let mut workloads = Workload::all()?;
    workloads.push(tape::workload(&scratch.path("tape"))?);

    let mut known = vec!["scale", "moves", "brainfuck", "cache", "huge", "editing"];
    known.extend(Group::ALL.map(Group::name));
    known.extend(corpus::programs().chain(workloads.iter().map(|workload| &*workload.name)));
    if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
        return Err(io::Error::other(format!("`{name}` is none of {}", known.join(", "))));
    }

    let wanted: Vec<_> = workloads
        .iter()
        .filter(|workload| is_wanted(&workload.name) || is_wanted(workload.group().name()))
        .collect();
    twins::compare(&scratch, &wanted, &workloads)?;
    pytru::compare(&scratch, &wanted)?;
    if is_wanted("scale") {
        scale::statements(&scratch)?;
    }
    if is_wanted("moves") {
        scale::moves(&scratch)?;
    }
    if is_wanted("editing") {
        editing::latency()?;
    }
    if is_wanted("cache") {
        cache::compare(&scratch)?;
    }
    if !names.is_empty() && is_wanted("huge") {
        huge::builds(&scratch)?;
    }
    corpus::compare(&scratch, |program| is_wanted("brainfuck") || is_wanted(program))
}
