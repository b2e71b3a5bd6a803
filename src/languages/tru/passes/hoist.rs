//! Moves a product out of the loops that change neither factor.
//!
//! C compilers do that for plain arithmetic, but not where overflow is tested. Such a product is
//! defined on any words, so it may run early. Its guard stays behind, and exits where it did.

use crate::languages::tru::ir::{Binary, Block, Expr, Kind, Mode, Region};

pub fn run(region: &mut Region) {
    Hoister { depths: vec![0; region.values.len()], preludes: Vec::new(), versions: 0, floor: 0 }
        .visit(&mut region.body);
}

struct Hoister {
    /// For each value, how many loops lie around its definition.
    depths: Vec<usize>,
    /// What goes before each loop around the statement in hand, from the outermost in.
    preludes: Vec<Block>,
    /// How many of those loops have a fast version.
    versions: usize,
    /// No product moves out of more loops than this leaves around it.
    floor: usize,
}

impl Hoister {
    fn visit(&mut self, block: &mut Block) {
        for mut statement in std::mem::take(block) {
            let mut depth = self.preludes.len();
            match &mut statement.kind {
                Kind::Let(_, Expr::Binary(Binary::Mul, a, b), Mode::Saturating) => {
                    depth = self.depths[a.index()].max(self.depths[b.index()]).max(self.floor);
                }
                Kind::Loop(repeat) => {
                    repeat
                        .carried
                        .iter()
                        .for_each(|carried| self.depths[carried.parameter.index()] = depth + 1);
                    self.preludes.push(Block::new());
                    let outer = self.versions;
                    self.versions += usize::from(repeat.has_version());
                    self.visit(&mut repeat.body);
                    self.versions = outer;
                    block.extend(self.preludes.pop().into_iter().flatten());
                }
                // The version of a nest jumps into the loops around this one, past whatever is put before them.
                Kind::Fast(fast) if self.versions > 1 => {
                    self.floor = depth;
                    self.visit(fast);
                    self.floor = 0;
                }
                kind => kind.blocks_mut().iter_mut().for_each(|arm| self.visit(arm)),
            }
            statement.kind.for_each_result(|value| self.depths[value.index()] = depth);
            self.preludes.get_mut(depth).unwrap_or(block).push(statement);
        }
    }
}
