//! Spells expressions and checks in C.

use super::names::Names;
use super::word;
use crate::languages::tru::ir::{Array, Binary, Check, Expr, Mode, Origin, Probe, Value};
use crate::languages::tru::passes::ranges::Limits;

impl Names<'_> {
    /// `is_hot` has exact arithmetic try words in line, which is faster and larger than a call.
    pub fn expression(&self, expr: Expr, mode: Mode, is_hot: bool) -> String {
        match expr {
            Expr::Copy(same) => self.value(same).into(),
            Expr::Binary(op, a, b) if matches!(mode, Mode::Exact(_)) => {
                exact(op, self.value(a), self.value(b), is_hot)
            }
            // Its operands may be conditions, which have no variable.
            Expr::Binary(Binary::And, a, b) => self.comparison(Binary::And, a, b),
            Expr::Binary(op, a, b) | Expr::Position(op, a, b) => self.on_words(op, a, b, mode),
            Expr::Select(test, a, Value::ZERO) if mode == Mode::Speculative => {
                format!("{} & -(tru_word)(({}) != 0)", self.value(a), self.condition(test, true))
            }
            Expr::Select(test, a, b) => {
                format!("{} ? {} : {}", self.condition(test, true), self.value(a), self.value(b))
            }
            Expr::Congruent(a, b, modulus) => {
                let (a, b) = (self.value(a), self.value(b));
                match self.values.as_small(modulus).filter(|&size| size > 0 && size.count_ones() == 1) {
                    Some(size) => format!(
                        "(tru_word)((tru_uword){a} * (tru_uword){b} & (tru_uword){})",
                        word(size - 1, self.values.word)
                    ),
                    None => format!("tru_congruent({a}, {b}, {})", self.value(modulus)),
                }
            }
            Expr::Index(index) => self.index(index),
            Expr::Search(index, Probe { marker: Value::ZERO, stride }) => {
                format!("tru_search({}, {stride})", self.index(index))
            }
            Expr::Search(index, Probe { marker, stride }) => {
                format!("tru_find({}, {stride}, {})", self.index(index), self.value(marker))
            }
            Expr::Load(cell) => self.cell(cell),
            Expr::Top(Array::Stack(side)) => format!("tru_depth[{side}]"),
            Expr::Top(Array::Tape) => "tru_left".into(),
            Expr::TapeLength => "tru_length".into(),
            Expr::Selected => "tru_selected".into(),
            Expr::HasLargeCell => "tru_has_large_cell".into(),
        }
    }

    fn on_words(&self, op: Binary, left: Value, right: Value, mode: Mode) -> String {
        let (a, b, symbol) = (self.value(left), self.value(right), op.symbol());
        let power_of_two = self.values.as_small(right).filter(|&size| size > 0 && size.count_ones() == 1);
        match op {
            Binary::Add if mode == Mode::Speculative => format!("TRU_PLUS({a}, {b})"),
            Binary::Sub if mode == Mode::Speculative => format!("TRU_MINUS({a}, {b})"),
            Binary::Mul if mode == Mode::Saturating => format!("tru_small_product({a}, {b})"),
            Binary::Remainder | Binary::Modulo if let Some(size) = power_of_two => {
                format!("{a} & {}", word(size - 1, self.values.word))
            }
            Binary::Modulo => format!("TRU_MODULO({a}, {b})"),
            Binary::Quotient | Binary::Remainder => {
                format!("(tru_word)((tru_uword){a} {symbol} (tru_uword){b})")
            }
            Binary::Floor if let Some(size) = power_of_two => {
                format!("tru_small_shift_right({a}, {})", size.ilog2())
            }
            Binary::Floor => format!("tru_small_floor({a}, {b})"),
            Binary::FloorRemainder => format!("tru_small_floored({a}, {b})"),
            Binary::ShiftLeft if mode == Mode::Saturating => format!("tru_small_shift_left({a}, {b})"),
            Binary::ShiftLeft => format!("TRU_SCALED({a}, {b})"),
            Binary::ShiftRight => format!("tru_small_shift_right({a}, {b})"),
            Binary::Power => format!("tru_small_raised({a}, {b})"),
            Binary::Rotate => format!("TRU_ROTATE({a}, {b})"),
            Binary::Max => format!("{a} > {b} ? {a} : {b}"),
            _ if op.is_arithmetic() => format!("{a} {symbol} {b}"),
            _ => self.comparison(op, left, right),
        }
    }

    pub fn watch(&self, value: Value) -> String {
        let (limits, set) = (Limits::of(self.values.word), "tru_has_large_cell = 1;");
        let is_large = |number: i64| limits.counter.is_some_and(|most| i128::from(number).abs() > most);
        match self.values.origin(value) {
            Origin::Big { .. } => return set.into(),
            Origin::Small(number) if is_large(number) => return set.into(),
            _ => {}
        }
        let failures = limits.checks_of_cell(value).map(|check| self.failure(check));
        format!("if (TRU_RARELY({})) {set}", Vec::from_iter(failures).join(" || "))
    }

    /// The condition on which a check fails.
    pub fn failure(&self, Check { low, offset, high }: Check) -> String {
        let small_max = self.values.word.small_max();
        let number = |number: i64| match number.abs() {
            size if size == small_max => format!("{}TRU_SMALL", if number < 0 { "-" } else { "" }),
            // C89 does not say how a negative number divides.
            size if size == small_max / 2 => {
                if number < 0 { "-(TRU_SMALL / 2)" } else { "TRU_SMALL / 2" }.into()
            }
            _ => word(number, self.values.word),
        };
        match [low, high].map(|side| self.values.as_small(side)) {
            _ if self.is_inlined(high) => self.condition(high, false),
            [Some(least), Some(most)] => u8::from(least + offset > most).to_string(),
            _ if low == high => u8::from(offset > 0).to_string(),
            [Some(least), _] => format!("{} < {}", self.value(high), number(least + offset)),
            [_, Some(most)] => format!("{} > {}", self.value(low), number(most - offset)),
            _ if offset == 0 => format!("{} > {}", self.value(low), self.value(high)),
            _ if offset == 1 => format!("{} >= {}", self.value(low), self.value(high)),
            _ => {
                let sign = if offset > 0 { '-' } else { '+' };
                format!("{} > {} {sign} {}", self.value(low), self.value(high), number(offset.abs()))
            }
        }
    }
}

fn exact(op: Binary, a: &str, b: &str, is_hot: bool) -> String {
    let sum = if is_hot { "tru_quick_plus" } else { "tru_plus" };
    match op {
        Binary::Add => format!("{sum}({a}, {b})"),
        Binary::Sub => format!("{sum}({a}, {})", b.strip_prefix('-').map_or(format!("-{b}"), String::from)),
        Binary::Mul if is_hot => format!("tru_times({a}, {b})"),
        Binary::Mul => format!("tru_product({a}, {b})"),
        Binary::Quotient | Binary::ExactQuotient if is_hot => format!("tru_quotient({a}, {b})"),
        Binary::Quotient | Binary::ExactQuotient => format!("tru_divide({a}, {b}, 0)"),
        Binary::Remainder if is_hot => format!("tru_remainder({a}, {b})"),
        Binary::Remainder => format!("tru_divide({a}, {b}, 1)"),
        Binary::Modulo | Binary::FloorRemainder if is_hot => format!("tru_floor_remainder({a}, {b})"),
        Binary::Modulo | Binary::FloorRemainder => format!("tru_modulo({a}, {b})"),
        Binary::Floor if is_hot => format!("tru_floor_quotient({a}, {b})"),
        Binary::Floor => format!("tru_divide({a}, {b}, TRU_FLOOR)"),
        Binary::BitAnd => format!("tru_bit_and({a}, {b})"),
        Binary::BitOr => format!("tru_bit_or({a}, {b})"),
        Binary::BitXor => format!("tru_bit_xor({a}, {b})"),
        Binary::ShiftLeft => format!("tru_shift_left({a}, {b})"),
        Binary::ShiftRight => format!("tru_shift_right({a}, {b})"),
        Binary::Power => format!("tru_power({a}, {b})"),
        Binary::Max => format!("TRU_COMPARE({a}, >, {b}) ? {a} : {b}"),
        _ => format!("TRU_COMPARE({a}, {}, {b})", op.symbol()),
    }
}
