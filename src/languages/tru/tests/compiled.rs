//! Compiled C does what the interpreter does, at every level, and draws no warning.

use std::fs::{self, File};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::seeds::{in_parallel, seeds};
use super::{Behaviour, FILE, expected, generate, parse, random_plan, trials};
use crate::c::Unit;
use crate::languages::Program;
use crate::languages::tru::ir::{Kind, walk_mut};
use crate::languages::tru::plan::PASSES;
use crate::languages::tru::syntax::instruction::Code;
use crate::languages::tru::{Tru, emit};
use crate::options::{Language, Level, Options, WordBits};

pub struct Built(tempfile::TempDir);

impl Built {
    pub fn new(code: &Code, options: &Options) -> Self {
        Self::from_unit(
            Box::new(Tru { file: FILE.into(), code: code.clone() }).into_c(FILE, options),
            options,
        )
    }

    /// With some regions missing, and some guards stricter than they need be.
    fn upset(code: &Code, options: &Options, rng: &mut fastrand::Rng) -> Self {
        let mut plan = random_plan(code, options, PASSES, rng);
        for region in &mut plan.regions {
            walk_mut(&mut region.body, &mut |kind| match kind {
                Kind::Guard(guard) if rng.u8(..8) == 0 => guard.check.offset += rng.i64(1..9),
                _ => {}
            });
        }
        Self::from_unit(emit::optimised::emit(plan, options), options)
    }

    fn from_unit(unit: Unit, options: &Options) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(
            folder.path().join("test.c"),
            with_restless_collector(unit.assemble(FILE, Language::Tru, options)),
        )
        .unwrap();
        let standard = if options.word == WordBits::Bits32 { "c89" } else { "c99" };
        let cc = std::env::var("TRU2C_TEST_CC").unwrap_or(format!(
            "cc -std={standard} -pedantic -Wall -Wextra -Wconversion -Wshadow -Werror -O1"
        ));
        let words = shlex::split(&cc).unwrap();
        let mut command = Command::new(&words[0]);
        let output = command
            .args(&words[1..])
            .args(["test.c", "-o", "test.exe"])
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(output.status.success(), "{}\n{:?}", String::from_utf8_lossy(&output.stderr), folder.keep());
        Self(folder)
    }

    pub fn run(&self, input: &str) -> Behaviour {
        let path = self.0.path().join("input");
        fs::write(&path, input).unwrap();
        let ran =
            Command::new(self.0.path().join("test.exe")).stdin(File::open(path).unwrap()).output().unwrap();
        let log = String::from_utf8_lossy(&ran.stderr);
        let error: String =
            log.split_inclusive('\n').filter(|line| !line.contains(": breakpoint |")).collect();
        assert_eq!(ran.status.code(), Some((!error.is_empty()).into()), "{error}");
        Behaviour {
            output: String::from_utf8(ran.stdout).unwrap(),
            error: Some(error).filter(|error| !error.is_empty()),
        }
    }
}

/// Collects after a random few allocations, and fills with rubbish all that was freed or moved.
fn with_restless_collector(c: String) -> String {
    let pause = "pause = TRU_LEAST_PAUSE + 4UL * (unsigned long)to + (unsigned long)roots;";
    let restless = "{ static unsigned long chance = 1; chance = (chance * 75 + (unsigned long)roots) % 65537UL + 1; pause = chance % 40; }
for (i = to; i < tru_heap_used; i++) tru_heap[i] = 1;";
    assert_eq!(c.contains("tru_slide"), c.contains(pause));
    c.replace(pause, restless)
}

/// The smallest heap in which the interpreter, and so `-O0`, gets as far on this input as in any.
fn least_heap(code: &Code, options: &Options, input: &str) -> u64 {
    let suffices = |words: u64| {
        expected(code, &Options { heap_size: Some(8 * words), ..options.clone() }, input).is_some()
    };
    8 * (1 + Vec::from_iter(1..1024).partition_point(|&words| !suffices(words)) as u64)
}

#[test]
fn a_heap_that_suffices_unoptimised_suffices_optimised() {
    let (seeds, tight) = (seeds(40), AtomicUsize::new(0));
    in_parallel(&seeds, |&seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let source = generate::program_of_long_numbers(seed);
        let (code, input) = (parse(&source), generate::long_numbers(&mut rng));
        let mut options =
            Options { word: rng.choice([WordBits::Bits64, WordBits::Bits32]).unwrap(), ..Options::default() };
        options.heap_size = Some(least_heap(&code, &options, &input));
        let Some(wanted) = expected(&code, &options, &input) else { return };
        tight.fetch_add(1, Ordering::Relaxed);
        let plan = random_plan(&code, &options, PASSES, &mut rng);
        let found = Built::from_unit(emit::optimised::emit(plan, &options), &options).run(&input);
        assert_eq!(found, wanted, "seed {seed}, {options:?}\n{source}\n{input}");
    });
    assert!(tight.into_inner() > seeds.len() / 2);
}

#[test]
fn compiled_programs_match_the_interpreter() {
    let (seeds, ran) = (seeds(120), AtomicUsize::new(0));
    in_parallel(&seeds, |&seed| {
        let source = generate::program(seed);
        let code = parse(&source);
        let mut rng = fastrand::Rng::with_seed(seed);
        let options = Options {
            level: rng.choice([Level::Plain, Level::Locals, Level::Full, Level::Full, Level::Full]).unwrap(),
            word: if rng.u8(..3) > 0 { WordBits::Bits64 } else { WordBits::Bits32 },
            stack_size: rng.choice([Some(12), Some(40), Some(5000)]).unwrap(),
            heap_size: rng.choice([Some(4000), Some(100_000)]).unwrap(),
            ..Options::default()
        };
        let built = if rng.u8(..3) == 0 {
            Built::upset(&code, &options, &mut rng)
        } else {
            Built::new(&code, &options)
        };
        // Optimised code may need less heap, so only runs that stay clear of the limit are compared.
        let tighter = Options { heap_size: options.heap_size.map(|bytes| bytes / 2), ..options.clone() };
        let trials = trials(&code, &tighter, seed);
        ran.fetch_add((!trials.is_empty()).into(), Ordering::Relaxed);
        for trial in trials {
            let found = built.run(&trial.input);
            assert!(trial.allows(&found), "seed {seed}, {options:?}, {trial:?}, but {found:?}\n{source}");
        }
    });
    let ran = ran.into_inner();
    println!("{ran} of {} compiled programs ended, and were compared", seeds.len());
    assert!(ran > seeds.len() / 2);
}
