//! Random programs with control forms, locals and definitions do what a direct evaluator says, which
//! keeps locals and indices off the stacks.

use std::fmt::Write;

use fastrand::Rng;

use super::seeds::seeds;
use super::words::as_truasm;
use super::{FILE, observe};
use crate::diagnostic::Diagnostics;
use crate::languages::tru::interpreter::Machine;
use crate::languages::tru::rewrite::words;
use crate::languages::tru::syntax::truasm::{self, standard};
use crate::options::Options;
use crate::source::Source;

/// Each stands for code that pushes one small number.
enum Value {
    Number(i64),
    Local(usize),
    Index(usize),
    /// Of two values, modulo 7.
    Difference(Box<[Value; 2]>),
    Choice(Box<[Value; 3]>),
    /// An earlier word, with its arguments.
    Call(usize, Vec<Value>),
    /// The first value waits on the other stack while the second is made.
    Parked(Box<[Value; 2]>),
    /// It is made while the other stack is selected.
    Flipped(Box<Value>),
    /// The statements run first.
    After(Vec<Statement>, Box<Value>),
}

enum Statement {
    Print(Value),
    Store(usize, Value),
    If(Value, Vec<Statement>),
    Do([Value; 2], Vec<Statement>),
    /// These two count down a local that nothing else sets. The flag makes the test too long to repeat.
    While(usize, Value, bool, Vec<Statement>),
    Until(usize, Vec<Statement>),
}

/// Its parameters are its first locals, and after them comes a counter for each level of nesting.
struct Word {
    parameters: usize,
    body: Value,
}

const MOST_NESTING: usize = 4;

struct Generator<'a> {
    rng: &'a mut Rng,
    words: &'a [Word],
    parameters: usize,
    indices: usize,
}

impl Generator<'_> {
    fn values<const N: usize>(&mut self, room: usize) -> [Value; N] {
        std::array::from_fn(|_| self.value(room))
    }

    fn value(&mut self, room: usize) -> Value {
        match self.rng.u8(..if room == 0 { 3 } else { 10 }) {
            1 if self.indices > 0 => Value::Index(self.rng.usize(..self.indices.min(2))),
            0 | 1 => Value::Local(self.rng.usize(..self.parameters)),
            2 => Value::Number(self.rng.i64(-1..4)),
            3 => Value::Choice(self.values(room - 1).into()),
            4 if !self.words.is_empty() => {
                let word = self.rng.usize(..self.words.len());
                Value::Call(word, (0..self.words[word].parameters).map(|_| self.value(0)).collect())
            }
            4 | 5 => Value::Difference(self.values(room - 1).into()),
            6 => Value::Parked(self.values(room - 1).into()),
            7 => Value::Flipped(self.value(room - 1).into()),
            _ => Value::After(self.block(room - 1), self.value(room - 1).into()),
        }
    }

    fn block(&mut self, room: usize) -> Vec<Statement> {
        (0..self.rng.u8(1..4)).map(|_| self.statement(room)).collect()
    }

    fn statement(&mut self, room: usize) -> Statement {
        let counter = self.parameters + room;
        match self.rng.u8(..if room == 0 { 2 } else { 7 }) {
            0 => Statement::Print(self.value(room)),
            1 => Statement::Store(self.rng.usize(..self.parameters), self.value(room)),
            2 => Statement::If(self.value(room - 1), self.block(room - 1)),
            3 => Statement::While(counter, self.value(room - 1), self.rng.bool(), self.block(room - 1)),
            4 => Statement::Until(counter, self.block(room - 1)),
            _ => {
                let bounds = self.values(0);
                self.indices += 1;
                let body = self.block(room - 1);
                self.indices -= 1;
                Statement::Do(bounds, body)
            }
        }
    }
}

fn spell_block(block: &[Statement]) -> String {
    let spell = |statement: &Statement| match statement {
        Statement::Print(value) => format!("{} print-integer \" \"\n", spell(value)),
        Statement::Store(local, value) => format!("{} to v{local}\n", spell(value)),
        Statement::If(flag, body) => format!("{} if {} then\n", spell(flag), spell_block(body)),
        Statement::Do([limit, start], body) => {
            format!("{} {} do {} loop\n", spell(limit), spell(start), spell_block(body))
        }
        Statement::While(n, flag, is_long, body) => {
            let (flag, body, padding) =
                (spell(flag), spell_block(body), "0 drop ".repeat(101 * usize::from(*is_long)));
            format!("2 to v{n} begin {padding}{flag} v{n} mul while {body} v{n} 1 sub to v{n} repeat\n")
        }
        Statement::Until(n, body) => {
            format!("2 to v{n} begin {} v{n} 1 sub dup to v{n} not until\n", spell_block(body))
        }
    };
    block.iter().map(spell).collect()
}

fn spell(value: &Value) -> String {
    match value {
        Value::Number(number) => number.to_string(),
        Value::Local(local) => format!("v{local}"),
        Value::Index(outward) => ["i", "j"][*outward].into(),
        Value::Difference(pair) => format!("{} {} sub 7 mod", spell(&pair[0]), spell(&pair[1])),
        Value::Choice(parts) => {
            format!("{} if {} else {} then", spell(&parts[0]), spell(&parts[1]), spell(&parts[2]))
        }
        Value::Call(word, arguments) => {
            arguments.iter().map(|value| spell(value) + " ").collect::<String>() + &format!("w{word}")
        }
        Value::Parked(pair) => format!("{} >r {} r> max", spell(&pair[0]), spell(&pair[1])),
        Value::Flipped(value) => format!("flip {} >r flip", spell(value)),
        Value::After(block, value) => spell_block(block) + &spell(value),
    }
}

#[derive(Default)]
struct Call<'a> {
    words: &'a [Word],
    locals: Vec<i64>,
    indices: Vec<i64>,
}

impl Call<'_> {
    fn value(&mut self, value: &Value, output: &mut String) -> i64 {
        match value {
            Value::Number(number) => *number,
            Value::Local(local) => self.locals[*local],
            Value::Index(outward) => self.indices[self.indices.len() - 1 - outward],
            Value::Difference(pair) => {
                (self.value(&pair[0], output) - self.value(&pair[1], output)).rem_euclid(7)
            }
            Value::Choice(parts) => {
                let arm = if self.value(&parts[0], output) != 0 { 1 } else { 2 };
                self.value(&parts[arm], output)
            }
            Value::Call(word, arguments) => {
                let locals = arguments
                    .iter()
                    .map(|value| self.value(value, output))
                    .chain([0; MOST_NESTING])
                    .collect();
                Call { words: self.words, locals, indices: Vec::new() }.value(&self.words[*word].body, output)
            }
            Value::Parked(pair) => self.value(&pair[0], output).max(self.value(&pair[1], output)),
            Value::Flipped(value) => self.value(value, output),
            Value::After(block, value) => {
                self.block(block, output);
                self.value(value, output)
            }
        }
    }

    fn block(&mut self, block: &[Statement], output: &mut String) {
        for statement in block {
            match statement {
                Statement::Print(value) => {
                    let number = self.value(value, output);
                    write!(output, "{number} ").unwrap();
                }
                Statement::Store(local, value) => self.locals[*local] = self.value(value, output),
                Statement::If(flag, body) if self.value(flag, output) != 0 => self.block(body, output),
                Statement::If(..) => {}
                Statement::Do(bounds, body) => {
                    let [limit, start] = bounds.each_ref().map(|bound| self.value(bound, output));
                    for index in start..limit {
                        self.indices.push(index);
                        self.block(body, output);
                        self.indices.pop();
                    }
                }
                Statement::While(_, flag, _, body) => {
                    let mut left = 2;
                    while self.value(flag, output) * left != 0 {
                        self.block(body, output);
                        left -= 1;
                    }
                }
                Statement::Until(_, body) => (0..2).for_each(|_| self.block(body, output)),
            }
        }
    }
}

/// A program that reads which stack to select, and what it prints.
pub fn program(seed: u64) -> (String, String) {
    let rng = &mut Rng::with_seed(seed);
    let (mut words, mut text) = (Vec::new(), String::new());
    for number in 0..rng.usize(1..4) {
        let parameters = rng.usize(1..4);
        let mut generator = Generator { rng, words: &words, parameters, indices: 0 };
        let room = MOST_NESTING - 1 - usize::from(number > 0);
        let body = Value::After(generator.block(room), generator.value(1).into());
        let names =
            |range: std::ops::Range<usize>| String::from_iter(range.map(|local| format!("v{local} ")));
        let (named, counters) = (names(0..parameters), names(parameters..parameters + MOST_NESTING));
        let zeros = "0 ".repeat(MOST_NESTING);
        writeln!(text, ": w{number} ( {named}-- x ) {{ {named}}} {zeros}{{ {counters}}}\n{} ;", spell(&body))
            .unwrap();
        words.push(Word { parameters, body });
    }
    let arguments = (0..words[words.len() - 1].parameters).map(|_| Value::Number(rng.i64(..4).rem_euclid(4)));
    let main = [Statement::Print(Value::Call(words.len() - 1, arguments.collect()))];
    let mut output = String::new();
    Call { words: &words, ..Call::default() }.block(&main, &mut output);
    (
        format!("{text}read-integer select 8 >r 9 {} print-integer r> print-integer", spell_block(&main)),
        output + "98",
    )
}

#[test]
fn forms_and_locals_do_what_they_say_on_either_stack() {
    for seed in seeds(150) {
        let (text, expected) = program(seed);
        let source = Source::decode(FILE, text.as_bytes());
        let mut diagnostics = Diagnostics::default();
        let mut code = truasm::parse(&source, &mut diagnostics).code;
        assert_eq!(diagnostics.messages(&source), [], "{text}");
        // The raw instructions are slow, and are held equal to the fused ones elsewhere.
        if seed % 8 > 0 {
            words::run(&mut code);
        }
        for side in ["0", "1"] {
            let found = observe(side, |console| Machine::new(&code, &Options::default()).run(FILE, console));
            assert_eq!(
                (found.error, found.output.as_str()),
                (None, expected.as_str()),
                "seed {seed}:\n{text}"
            );
        }
    }
}

#[test]
fn the_standard_file_is_ordinary_truasm() {
    for word in standard::all() {
        let [defined, standard] = [format!("{} {}", standard::TEXT, word.name), word.name.into()]
            .map(|text| Vec::from_iter(as_truasm(&text).ops().map(|op| (op.name(), op.opens()))));
        assert_eq!(defined, standard, "{}", word.name);
        assert!(word.description.ends_with('.') && word.effect.contains("--"), "{}", word.name);
    }
}

#[test]
fn tests_within_tests_do_not_double_the_code_at_each_level() {
    let nested = |depth: usize| as_truasm(&("begin ".repeat(depth) + &"0 while repeat ".repeat(depth))).len();
    assert!(nested(1000) < 20 * 1000, "{}", nested(1000));
}
