//! Lets `--profile` count the rounds of a counted loop with no work in each round, by strip mining.
//!
//! A store in each round would stop a C compiler from vectorising the loop. So it runs in strips, and the
//! rounds of each are worked out from its own counter. `do { ... n -= 1; } while (n)` becomes, in effect:
//!
//! ```text
//! do {
//!     start = n; stop = max(n - 65536, 0);
//!     do { ... n -= 1; } while (n > stop);
//!     rounds += start - n;
//! } while (n);
//! ```
//!
//! Each exit counts the rounds so far. Only a signal misses any: those of the strip in hand.

use super::names::Names;
use super::word;
use crate::languages::tru::ir::{Binary, Carried, Expr, Kind, Loop, Mode, Value, Values, contains, walk};

const ROUNDS: i64 = 1 << 16;
/// Keeps the length of a strip within 32 bits.
const MOST_STEP: i64 = 1 << 12;

/// A loop that repeats while `tested` has not reached `limit`.
#[derive(Clone, Copy)]
pub struct Strips {
    /// Of the profile's counter.
    number: usize,
    counter: Carried,
    step: i64,
    /// The counter, before its step or after.
    tested: Value,
    limit: Value,
    /// `Gt`, `Ge` or `Ne`, as it would be for a counter that falls.
    test: Binary,
    /// It is known to end within one strip, so it keeps its own test, and a C compiler sees its length.
    pub is_short: bool,
}

impl Strips {
    pub fn of(repeat: &Loop, values: &Values, number: usize) -> Option<Self> {
        // Such a round is not cheap, or may be entered or left other than by an exit.
        let needs_own_count = |kind: &Kind| {
            kind.is_input_or_output()
                || matches!(kind, Kind::Loop(_) | Kind::Call(_) | Kind::Label(_) | Kind::Halt)
                || matches!(kind, Kind::Let(_, _, Mode::Exact(_)))
        };
        if contains(&repeat.body, &needs_own_count) {
            return None;
        }
        let (test, a, b) = match repeat.definition(repeat.condition) {
            Some(comparison @ (Binary::Gt | Binary::Ge | Binary::Ne, ..)) => comparison,
            _ => (Binary::Ne, repeat.condition, Value::ZERO),
        };
        repeat.carried.iter().find_map(|&counter| {
            let step = step(repeat, counter, values)?;
            let is_counter = |value| value == counter.parameter || value == counter.next;
            let is_on_the_left = if test == Binary::Ne { is_counter(a) } else { step < 0 };
            let (tested, limit) = if is_on_the_left { (a, b) } else { (b, a) };
            let distance =
                values.as_small(limit).zip(values.as_small(counter.first)).map(|(end, first)| end - first);
            let is_short = distance.is_some_and(|distance| {
                (1..=ROUNDS).contains(&(distance / step)) && (test != Binary::Ne || distance % step == 0)
            });
            (is_counter(tested) && !changes(repeat, limit)).then_some(Self {
                number,
                counter,
                step,
                tested,
                limit,
                test,
                is_short,
            })
        })
    }

    pub fn locals(&self) -> impl Iterator<Item = String> + use<> {
        let [start, stop] = self.ends();
        std::iter::once(start).chain((!self.is_short).then_some(stop))
    }

    fn ends(&self) -> [String; 2] {
        ["start", "stop"].map(|name| format!("{name}_{}", self.number))
    }

    /// The comparison that holds of a counter and what it has yet to reach.
    fn is_before(&self) -> char {
        if self.step < 0 { '>' } else { '<' }
    }

    /// Sets a strip's ends, so that the loop's own test holds wherever [`Self::goes_on`] does.
    pub fn begin(&self, names: &Names<'_>, label: &str) -> Vec<String> {
        let ([start, stop], before, limit) = (self.ends(), self.is_before(), names.value(self.limit));
        let note_start = format!("{start} = {};", names.value(self.counter.parameter));
        if self.is_short {
            return vec![note_start];
        }
        let length = word(self.step * ROUNDS, names.values.word);
        let (is_ahead, last) = match self.test {
            Binary::Ne => (format!(" && {start} {before}= {limit}"), limit.into()),
            Binary::Ge => (String::new(), format!("{limit} {} 1", if self.step < 0 { '-' } else { '+' })),
            _ => (String::new(), limit.into()),
        };
        vec![
            format!("{label}:"),
            format!("{note_start} {stop} = TRU_PLUS({start}, {length});"),
            format!("if ({limit} {before} {stop}{is_ahead}) {stop} = {last};"),
        ]
    }

    pub fn goes_on(&self, names: &Names<'_>) -> String {
        let [_, stop] = self.ends();
        format!("{} {} {stop}", names.value(self.tested), self.is_before())
    }

    /// Counts a strip whose last round is over.
    pub fn count_all(&self, names: &Names<'_>) -> String {
        self.count_up_to(names.value(self.counter.next))
    }

    /// Counts the rounds before the one in hand.
    pub fn count_finished(&self, names: &Names<'_>) -> String {
        self.count_up_to(names.value(self.counter.parameter))
    }

    fn count_up_to(&self, counter: &str) -> String {
        let [start, _] = self.ends();
        format!("TRU_COUNT_STRIP({}, ({counter} - {start}) / {});", self.number, self.step)
    }
}

/// The constant that every round adds to a parameter.
fn step(repeat: &Loop, Carried { parameter, next, .. }: Carried, values: &Values) -> Option<i64> {
    let expr = repeat.body.iter().find_map(|statement| match statement.kind {
        Kind::Let(value, expr, Mode::Word) if value == next => Some(expr),
        _ => None,
    })?;
    let step = match expr {
        Expr::Index(index) if index.base == parameter => index.offset.into(),
        Expr::Binary(op, a, b) | Expr::Position(op, a, b) => match op {
            Binary::Add if a == parameter => values.as_small(b)?,
            Binary::Add if b == parameter => values.as_small(a)?,
            Binary::Sub if a == parameter => -values.as_small(b)?,
            _ => return None,
        },
        _ => return None,
    };
    (1..=MOST_STEP).contains(&step.abs()).then_some(step)
}

fn changes(repeat: &Loop, value: Value) -> bool {
    let mut changes = repeat.carried.iter().any(|carried| carried.parameter == value);
    walk(&repeat.body, &mut |kind| kind.for_each_result(|result| changes |= result == value));
    changes
}
