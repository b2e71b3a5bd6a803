//! Each pass keeps the interpreter's output, status and error position.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::evaluate::evaluate;
use super::seeds::{in_parallel, seeds};
use super::{generate, observe, parse, trials};
use crate::languages::tru::plan::{Pass, Plan};
use crate::options::{Options, WordBits};

const PASSES: [Pass; 10] = [
    Pass::Prefix,
    Pass::Tape,
    Pass::Simplify,
    Pass::DeadCode,
    Pass::ClosedForm,
    Pass::Ranges,
    Pass::Selects,
    Pass::Hoist,
    Pass::Transfer,
    Pass::Batch,
];

#[test]
fn no_pass_changes_behaviour() {
    let (seeds, compared) = (seeds(2500), AtomicUsize::new(0));
    in_parallel(&seeds, |&seed| {
        let source = generate::program(seed);
        let code = parse(&source);
        let mut rng = fastrand::Rng::with_seed(seed);
        let word = if rng.bool() { WordBits::Bits64 } else { WordBits::Bits32 };
        let options = Options { word, ..Options::default() };
        let trials = trials(&code, &options, seed);
        compared.fetch_add(trials.len(), Ordering::Relaxed);
        let alone = Vec::from_iter(rng.choice(PASSES));
        let some = PASSES.into_iter().filter(|_| rng.bool()).collect();
        for passes in [alone, some, PASSES.to_vec()] {
            let plan = Plan::with_passes(code.clone(), &options, &|pass| passes.contains(&pass));
            for (input, expected) in &trials {
                let found =
                    std::panic::catch_unwind(|| observe(input, |console| evaluate(&plan, &options, console)));
                assert_eq!(
                    found.as_ref().ok(),
                    Some(expected),
                    "seed {seed}, {passes:?}, {input:?}\n{source}\n{plan}"
                );
            }
        }
    });
    assert!(compared.into_inner() > 3 * seeds.len(), "too few random programs end");
}
