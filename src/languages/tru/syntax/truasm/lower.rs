//! The instructions that a term stands for, put together from the pieces in `standard.truasm`.

use std::sync::LazyLock;

use super::control::Control;
use super::outline::Meaning;
use super::standard;
use crate::languages::tru::syntax::instruction::Op;

/// In the order of [`Control`].
static CONTROLS: LazyLock<[&[Op]; 13]> = LazyLock::new(|| {
    [
        "_if",
        "_if-with-else",
        "_else",
        "_then",
        "_begin-test",
        "_while",
        "_repeat",
        "_begin",
        "_until",
        "_while-once",
        "_repeat-once",
        "_do",
        "_loop",
    ]
    .map(standard::ops)
});

static ACCESSES: LazyLock<[&[Op]; 4]> = LazyLock::new(|| ["flip", "pick", "poke", "nip"].map(standard::ops));

/// Hands over the instructions in order. A use of the program's own word has none here, and a
/// [`Control::Repeat`] is without its copy of the test.
pub fn lower(meaning: Meaning, put: &mut impl FnMut(&[Op])) {
    match meaning {
        Meaning::Op(op) => put(&[op]),
        Meaning::Standard(index) => put(&standard::get(index).ops),
        Meaning::Control(control) => put(control.ops()),
        Meaning::Bind(count) => (0..count).for_each(|_| put(&[Op::Move])),
        Meaning::Release(count) => {
            let [flip, ..] = *ACCESSES;
            put(flip);
            (0..count).for_each(|_| put(&[Op::Drop]));
            put(flip);
        }
        Meaning::Access { depth, stores, is_selected } => {
            let [flip, pick, poke, nip] = *ACCESSES;
            let index = [Op::Push(depth as i32)];
            let access: [&[Op]; 2] = match (stores, depth) {
                (false, 0) => [&[], &[Op::Dup]],
                (false, _) => [&index, pick],
                (true, 0) => [&[], nip],
                (true, _) => [&index, poke],
            };
            let parts: &[&[Op]] = match (is_selected, stores) {
                (true, _) => &access,
                (false, false) => &[flip, access[0], access[1], &[Op::Move], flip],
                (false, true) => &[&[Op::Move], flip, access[0], access[1], flip],
            };
            parts.iter().for_each(|part| put(part));
        }
        Meaning::Use(_) | Meaning::Local { .. } | Meaning::Index(_) | Meaning::Nothing | Meaning::Broken => {}
    }
}

impl Control {
    fn ops(self) -> &'static [Op] {
        CONTROLS[self as usize]
    }
}
