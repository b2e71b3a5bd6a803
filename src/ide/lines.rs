//! Converts between byte offsets and an editor's lines and columns.

use super::Place;
use crate::source::Position;

pub struct Lines {
    starts: Vec<usize>,
    /// For each character past ASCII: where it ends, and how many more bytes than UTF-16 units lie before that.
    wide: Vec<(usize, usize)>,
    /// The editor's text starts with a byte-order mark, which ours lacks.
    is_marked: bool,
}

impl Lines {
    pub fn new(text: &str, is_marked: bool) -> Self {
        let starts = [0].into_iter().chain(text.match_indices('\n').map(|(offset, _)| offset + 1)).collect();
        let mut excess = 0;
        let wide =
            text.char_indices().filter(|(_, character)| !character.is_ascii()).map(|(offset, wide)| {
                excess += wide.len_utf8() - wide.len_utf16();
                (offset + wide.len_utf8(), excess)
            });
        Self { starts, wide: wide.collect(), is_marked }
    }

    /// The UTF-16 units before a byte. This does not walk the line, which may be the whole program.
    fn units(&self, offset: usize) -> usize {
        let before = &self.wide[..self.wide.partition_point(|&(end, _)| end <= offset)];
        offset - before.last().map_or(0, |&(_, excess)| excess)
    }

    fn margin(&self, line: usize) -> usize {
        usize::from(self.is_marked && line == 0)
    }

    pub fn place(&self, offset: usize) -> Place {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let column = self.margin(line) + self.units(offset) - self.units(self.starts[line]);
        Place { line: line as u32, column: column as u32 }
    }

    pub fn offset(&self, text: &str, at: Place) -> usize {
        let units = (at.column as usize).saturating_sub(self.margin(at.line as usize));
        self.advance(text, at.line as usize, units, char::len_utf16)
    }

    pub fn offset_of(&self, text: &str, at: Position) -> usize {
        let from_zero = |count: u32| count.saturating_sub(1) as usize;
        self.advance(text, from_zero(at.line), from_zero(at.column), |_| 1)
    }

    /// The offset that lies `distance` into a line, where each character counts as its `width`.
    fn advance(&self, text: &str, line: usize, mut distance: usize, width: fn(char) -> usize) -> usize {
        let Some(&start) = self.starts.get(line) else { return text.len() };
        let end = self.starts.get(line + 1).map_or(text.len(), |next| next - 1);
        if self.units(end) - self.units(start) == end - start {
            return start + distance.min(end - start);
        }
        let is_past = |&(_, character): &(usize, char)| {
            distance.checked_sub(width(character)).map(|left| distance = left).is_none()
        };
        text[start..end].char_indices().find(is_past).map_or(end, |(offset, _)| start + offset)
    }
}
