//! The kinds of value that a region is compiled for.
//!
//! A region starts in its fastest version, and moves to the next for good when that one exits early.

use super::Emitter;
use crate::languages::turi::instruction::{Binary, Literal};
use crate::languages::turi::ir::{Action, Operation, Region, Value};
use crate::options::Level;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    /// Integers that fit a word.
    Small,
    /// Those, and floats that are whole numbers. Turi has no other way to halve a number.
    Whole,
    Any,
}

impl Version {
    /// The versions that are worth having, fastest first.
    pub fn all_for(region: &Region, emitter: &Emitter<'_>) -> impl Iterator<Item = Self> + use<> {
        // TRU_WHOLE_MAX.
        let whole_max = emitter.options.word.small_max().min(1 << 52) as f64;
        let for_value = |value: &Value| match *value {
            Value::Local(_) | Value::Constant(Literal::Small(_)) => Self::Small,
            Value::Constant(Literal::Float(float))
                if float.abs() <= whole_max && (float as i64 as f64).to_bits() == float.to_bits() =>
            {
                Self::Whole
            }
            Value::Constant(_) => Self::Any,
        };
        let for_action = |action: &Action| match action {
            Action::Compute { operation: Operation::Binary(Binary::Divide), .. } => Self::Whole,
            _ => Self::Small,
        };
        let values = region.actions().flat_map(Action::operands).map(for_value);
        let needed = values.chain(region.actions().map(for_action)).fold(Self::Small, Self::max);
        let least = if region.is_inner { Self::Any } else { needed };
        let has_whole = emitter.runtime.floats && emitter.options.level == Level::Full;
        let is_useful = move |version: &Self| *version >= least && (has_whole || *version != Self::Whole);
        [Self::Small, Self::Whole, Self::Any].into_iter().filter(is_useful)
    }

    /// What the runtime's operations for it are named after.
    pub fn name(self) -> &'static str {
        match self {
            Self::Small => "small",
            Self::Whole => "whole",
            Self::Any => "any",
        }
    }

    pub fn c_type(self) -> &'static str {
        match self {
            Self::Small => "tru_word",
            Self::Whole => "tru_whole",
            Self::Any => "tru_value",
        }
    }

    pub fn constant(self, literal: Literal, emitter: &mut Emitter<'_>) -> String {
        match (self, literal) {
            (Self::Whole, Literal::Float(float)) => {
                format!("tru_whole_of({}, 1)", emitter.constant(Literal::Small(float as i64)))
            }
            (Self::Whole, _) => format!("tru_whole_of({}, 0)", emitter.constant(literal)),
            (Self::Any, Literal::Float(_)) => format!("tru_real({})", emitter.constant(literal)),
            (Self::Any, _) if emitter.runtime.floats => format!("tru_integer({})", emitter.constant(literal)),
            _ => emitter.constant(literal),
        }
    }
}
