//! Whichever part of a runtime a program uses, pruning leaves nothing that a C compiler calls unused.

use std::collections::BTreeSet;
use std::fs;

use crate::c::audit;
use crate::diagnostic::Diagnostics;
use crate::options::{Language, Level, Options, WordBits};
use crate::source::Source;

/// The whole runtimes of some programs, which between them take the templates' branches.
fn runtimes() -> BTreeSet<String> {
    let read = |name: &str| {
        (name.to_owned(), fs::read_to_string(format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap())
    };
    let files = ["examples/adder.truth", "examples/mirror.trng", "tests/generated/tape-walk.tru"];
    let mut programs = files.map(read).to_vec();
    programs.push(("big.truasm".into(), format!("read-integer {} add print-integer", "9".repeat(30))));
    programs.push(("big.turi".into(), format!("turi {}", ["ip ip"; 30].join(", "))));
    let library = Options { library: Some("a".into()), word: WordBits::Bits32, ..Options::default() };
    let limited = Options { level: Level::Plain, max_steps: Some(9), unbuffered: true, ..Options::default() };
    let mut runtimes = BTreeSet::new();
    for (name, text) in &programs {
        for options in [&Options::default(), &library, &limited] {
            let (language, source) =
                (Language::of_path(name.as_ref()), Source::decode(name, text.as_bytes()));
            let program = super::parse(language, &source, options, &mut Diagnostics::default());
            let unit = program.expect(name).into_c(name, options);
            runtimes.insert(audit::whole_runtime(&unit, options));
        }
    }
    runtimes
}

#[test]
fn no_name_brings_an_unused_one_with_it() {
    let faults: BTreeSet<_> = runtimes().iter().flat_map(|runtime| audit::left_unused(runtime)).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}
