//! Jump threading through a state variable, which is how tru spells `goto`.
//!
//! If one of a loop's variables only ever holds a few constants, the body is copied once for each,
//! with every test of it decided. Where a copy chooses the next state by a branch or by a flag, the
//! rest of the round is copied for both outcomes. Each path thus ends in a known state, and a C
//! compiler jumps straight from there to that state's copy. If all of a copy's paths lead to one new
//! state, that state's copy simply follows it, in the same round.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::languages::tru::ir::{
    Binary, Block, Decision, Expr, If, Kind, Loop, Merge, Mode, Names, Region, Role, Statement, Value, walk,
};
use crate::languages::tru::obstacle::Obstacle;
use crate::source::Position;

/// Compared with fewer constants, the variable is a flag, which does better without branches.
const LEAST_STATES: usize = 3;
/// Bound the growth of the code, and protect our stack. Past any of them the loop stays as it is.
const MOST_STATES: usize = 64;
const MOST_GROWTH: usize = 3;
const MOST_FORKS: usize = 16;
/// Any loop may grow to this many statements.
const SMALL_LOOP: usize = 200;

pub fn run(region: &mut Region) {
    let mut body = std::mem::take(&mut region.body);
    visit(&mut body, region);
    region.body = body;
}

/// Returns whether it has threaded any loop.
fn visit(block: &mut Block, region: &mut Region) -> bool {
    let mut has_threaded = false;
    for Statement { kind, at } in block {
        let holds_copies = kind.blocks_mut().iter_mut().fold(false, |any, inner| visit(inner, region) | any);
        has_threaded |= holds_copies;
        // Copies of copies would multiply.
        if let Kind::Loop(repeat) = kind
            && !holds_copies
        {
            let starts_constant =
                |&place: &usize| region.values.as_small(repeat.carried[place].first).is_some();
            let places = Vec::from_iter((0..repeat.carried.len()).filter(starts_constant));
            // Copies that follow others may take too much room.
            let mut attempts = places.iter().flat_map(|&place| [(place, true), (place, false)]);
            if let Some(threaded) =
                attempts.find_map(|(place, chains)| thread(repeat, place, chains, region, *at))
            {
                **repeat = threaded;
                has_threaded = true;
            } else if places.iter().any(|&place| is_state(repeat, place, region))
                && let Some(Decision::Loop(miss)) = region.decisions.get_mut(at)
            {
                *miss = Obstacle::ManyStates.into();
            }
        }
    }
    has_threaded
}

/// Whether branches choose a variable's next value, so that it is more than a counter that is often compared.
fn is_state(repeat: &Loop, place: usize, region: &Region) -> bool {
    let Some(sources) = state_values(repeat, place, region) else { return false };
    sources.into_iter().all(|value| repeat.definition(value).is_none_or(|(op, ..)| op.is_comparison()))
}

/// The values that a variable's next value is made from, if those are only itself, constants and flags.
fn state_values(repeat: &Loop, place: usize, region: &Region) -> Option<FxHashSet<Value>> {
    let mut sources = FxHashMap::<Value, Vec<Value>>::default();
    let mut compared = Vec::new();
    walk(&repeat.body, &mut |kind| match *kind {
        Kind::Let(value, Expr::Binary(op, a, b), _) if op.is_comparison() => {
            compared.extend(region.values.as_small(b).map(|number| (a, number)));
            sources.insert(value, Vec::new());
        }
        Kind::Let(value, Expr::Binary(Binary::Add | Binary::Sub | Binary::Mul, a, b), _) => {
            _ = sources.insert(value, vec![a, b])
        }
        Kind::If(ref branch) => {
            sources.extend(branch.merges.iter().map(|merge| (merge.result, merge.from.into())))
        }
        _ => {}
    });
    let carried = repeat.carried[place];
    let (mut found, mut pending) = (FxHashSet::from_iter([carried.parameter]), vec![carried.next]);
    while let Some(value) = pending.pop() {
        if region.values.as_small(value).is_none() && found.insert(value) {
            pending.extend(sources.get(&value)?);
        }
    }
    let constants = compared.into_iter().filter(|(value, _)| found.contains(value)).map(|(_, number)| number);
    (FxHashSet::from_iter(constants).len() >= LEAST_STATES).then_some(found)
}

fn thread(repeat: &Loop, place: usize, chains: bool, region: &mut Region, at: Position) -> Option<Loop> {
    let deciding = state_values(repeat, place, region)?;
    let room = (MOST_GROWTH * size(&repeat.body)).max(SMALL_LOOP);
    let mut yields = vec![repeat.condition];
    yields.extend(
        repeat
            .carried
            .iter()
            .map(|carried| carried.next)
            .chain(repeat.results.iter().map(|&(_, inner)| inner)),
    );
    let (parameter, states) = (repeat.carried[place].parameter, vec![repeat.carried[place].first]);
    let mut threader = Threader { region, deciding, yields, place, states, room, at };
    let mut copies = Vec::new();
    while let Some(&state) = threader.states.get(copies.len()) {
        copies.push((state, threader.rounds(repeat, state, chains)?));
    }
    let (_, mut whole) = copies.pop()?;
    for (state, copy) in copies.into_iter().rev() {
        let is_state = threader.region.values.fresh();
        whole = threader.fork(is_state, [copy, whole]);
        whole.block.insert(
            0,
            Statement {
                kind: Kind::Let(is_state, Expr::Binary(Binary::Eq, parameter, state), Mode::Word),
                at,
            },
        );
    }
    let mut threaded = Loop { body: whole.block, ..repeat.clone() };
    let nexts = threaded.carried.iter_mut().map(|carried| &mut carried.next);
    let targets = [&mut threaded.condition]
        .into_iter()
        .chain(nexts)
        .chain(threaded.results.iter_mut().map(|(_, inner)| inner));
    targets.zip(whole.yields?).for_each(|(target, value)| *target = value);
    Some(threaded)
}

/// What is left of a round, with the next part last.
#[derive(Clone, Copy)]
enum Rest<'a> {
    Statements(&'a [Statement]),
    /// The end of one arm of a branch.
    Merges(&'a [Merge], usize),
}

/// The rest of a round, for one state.
struct Thread {
    block: Block,
    /// It has none if it never reaches the end of the round.
    yields: Option<Vec<Value>>,
}

struct Threader<'a> {
    region: &'a mut Region,
    /// The values that decide the next state.
    deciding: FxHashSet<Value>,
    /// The loop's condition, then its next values, then its results.
    yields: Vec<Value>,
    /// Of the state among what the loop carries.
    place: usize,
    states: Vec<Value>,
    /// How many more statements may be written.
    room: usize,
    at: Position,
}

impl Threader<'_> {
    /// The round that starts in `state`, and, if it `chains`, those that are sure to follow.
    fn rounds(&mut self, repeat: &Loop, state: Value, chains: bool) -> Option<Thread> {
        let parameters = || repeat.carried.iter().map(|carried| carried.parameter);
        let mut names = Names::new([(repeat.carried[self.place].parameter, state)]);
        let (mut block, mut passed, known) = (Block::new(), Vec::new(), self.states.len());
        loop {
            let mut round = self.path(vec![Rest::Statements(&repeat.body)], names, 0)?;
            block.append(&mut round.block);
            let is_followed = |yields: &&Vec<Value>| {
                let next = yields[1 + self.place];
                let repeats = self.region.values.as_small(yields[0]).is_some_and(|number| number != 0);
                chains && repeats && self.states[known..] == [next] && !passed.contains(&next)
            };
            let Some(yields) = round.yields.as_ref().filter(is_followed) else {
                return Some(Thread { block, ..round });
            };
            passed.extend(self.states.pop());
            if passed.len() > MOST_STATES {
                return None;
            }
            names = Names::new(parameters().zip(yields[1..].iter().copied()));
        }
    }

    fn path(&mut self, mut rest: Vec<Rest<'_>>, mut names: Names, forks: usize) -> Option<Thread> {
        let mut block = Block::new();
        while let Some(part) = rest.pop() {
            let statement = match part {
                Rest::Statements([]) => continue,
                Rest::Statements([first, others @ ..]) => {
                    rest.push(Rest::Statements(others));
                    first
                }
                Rest::Merges(merges, arm) => {
                    merges
                        .iter()
                        .for_each(|merge| _ = names.values.insert(merge.result, names.of(merge.from[arm])));
                    continue;
                }
            };
            // The value to fork on, and how each outcome goes on.
            let (condition, outcomes) = match &statement.kind {
                Kind::Let(value, Expr::Binary(op, a, b), _) => {
                    let [a, b] = [a, b].map(|&operand| self.region.values.as_small(names.of(operand)));
                    if let Some(folded) =
                        a.zip(b).and_then(|(a, b)| self.region.values.small(op.apply(a, b)?))
                    {
                        names.values.insert(*value, folded);
                        continue;
                    }
                    block.push(self.copy(statement, &mut names)?);
                    if !op.is_comparison() || !self.deciding.contains(value) {
                        continue;
                    }
                    let outcome = |flag| {
                        let mut names = names.clone();
                        names.values.insert(*value, flag);
                        (rest.clone(), names)
                    };
                    (names.of(*value), [Value::ONE, Value::ZERO].map(outcome))
                }
                Kind::If(branch) => {
                    let arm =
                        |arm: usize| [Rest::Merges(&branch.merges, arm), Rest::Statements(&branch.arms[arm])];
                    if let Some(number) = self.region.values.as_small(names.of(branch.condition)) {
                        rest.extend(arm(usize::from(number == 0)));
                        continue;
                    } else if !branch.merges.iter().any(|merge| self.deciding.contains(&merge.result)) {
                        block.push(self.copy(statement, &mut names)?);
                        continue;
                    }
                    (
                        names.of(branch.condition),
                        [0, 1].map(|taken| ([&rest[..], &arm(taken)].concat(), names.clone())),
                    )
                }
                kind => {
                    block.push(self.copy(statement, &mut names)?);
                    if matches!(kind, Kind::Leave(_) | Kind::Halt) {
                        return Some(Thread { block, yields: None });
                    }
                    continue;
                }
            };
            self.room = self.room.checked_sub(1)?;
            let [first, second] = outcomes
                .map(|(rest, names)| (forks < MOST_FORKS).then(|| self.path(rest, names, forks + 1))?);
            let mut both = self.fork(condition, [first?, second?]);
            both.block.splice(..0, block);
            return Some(both);
        }
        let yields = Vec::from_iter(self.yields.iter().map(|&value| names.of(value)));
        let next = yields[1 + self.place];
        if yields[0] != Value::ZERO && !self.states.contains(&next) {
            self.region.values.as_small(next).filter(|_| self.states.len() < MOST_STATES)?;
            self.states.push(next);
        }
        Some(Thread { block, yields: Some(yields) })
    }

    fn fork(&mut self, condition: Value, [first, second]: [Thread; 2]) -> Thread {
        let unreached = vec![Value::ZERO; self.yields.len()];
        let mut merges = Vec::<Merge>::new();
        let ends = [&first, &second].map(|path| path.yields.as_ref().unwrap_or(&unreached));
        let mut merge = |from: [Value; 2]| match merges.iter().find(|merge| merge.from == from) {
            _ if from[0] == from[1] => from[0],
            Some(merge) => merge.result,
            None => {
                merges.push(Merge { result: self.region.values.fresh(), from });
                merges[merges.len() - 1].result
            }
        };
        let merged = ends[0].iter().zip(ends[1]).map(|(&a, &b)| merge([a, b])).collect();
        let yields = first.yields.as_ref().or(second.yields.as_ref()).map(|_| merged);
        let branch = Kind::If(Box::new(If {
            condition,
            arms: [first.block, second.block],
            merges,
            role: Role::Plain,
        }));
        let kinds = [branch].into_iter().chain(yields.is_none().then_some(Kind::Halt));
        Thread { block: kinds.map(|kind| Statement { kind, at: self.at }).collect(), yields }
    }

    fn copy(&mut self, statement: &Statement, names: &mut Names) -> Option<Statement> {
        self.room = self.room.checked_sub(size(std::slice::from_ref(statement)))?;
        Some(self.region.copy(statement, names))
    }
}

fn size(block: &[Statement]) -> usize {
    let mut size = 0;
    walk(block, &mut |_| size += 1);
    size
}
