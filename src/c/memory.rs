//! Divides `--memory` among the buffers, stacks and heap that a program has.

use super::Unit;
use super::statics::Statics;
use crate::options::{Language, Level, Options, WordBits};

/// A buffer takes this share of the memory, up to its usual size on a 64-bit target.
const BUFFER_SHARE: u64 = 32;
const LARGEST_BUFFER: u64 = 1 << 16;

/// This share stays free for code, the C library and the call stack, up to the most that they need.
/// So a program starts under a `ulimit -v` of its own `--memory`.
const SPARE_SHARE: u64 = 16;
const MOST_SPARE: u64 = 16 << 20;

/// The variables that the C library's start-up code adds to an executable.
const START_UP_BYTES: u64 = 1024;

/// A macro that sizes a part of memory.
struct Part {
    name: &'static str,
    /// What an option gave it. That stands.
    given: Option<u64>,
    /// Keeps indices and heap offsets well within a small integer. More memory than this is left unused.
    most: u64,
}

/// The bytes in each buffer, if `--memory` decides them.
pub fn buffer_size(options: &Options) -> Option<u64> {
    options.memory.map(|memory| (memory / BUFFER_SHARE).clamp(1, LARGEST_BUFFER))
}

/// The options with the sizes that fit `memory`, or else the bytes that are needed at least.
pub fn divide(
    statics: &Statics<'_>,
    memory: u64,
    language: Language,
    options: &Options,
) -> Result<Options, u64> {
    let (most_cells, most_bytes) = match options.word {
        WordBits::Bits64 => (1 << 30, 1 << 36),
        WordBits::Bits32 => (1 << 26, 1 << 30),
    };
    // The length of TRNG's tape is part of the language, so it only ever shrinks.
    let most_cells = if language == Language::Trng { statics.value("TRU_STACK_SIZE") } else { most_cells };
    let stack = Part { name: "TRU_STACK_SIZE", given: options.stack_size, most: most_cells };
    let heap = Part { name: "TRU_HEAP_SIZE", given: options.heap_size, most: most_bytes };
    let start_up = if options.library.is_some() { 0 } else { START_UP_BYTES };
    let total = |cells, bytes| start_up + statics.bytes(&[(stack.name, cells), (heap.name, bytes)]);

    let (least_cells, least_bytes) = (stack.given.unwrap_or(1), heap.given.unwrap_or(1));
    let least = total(least_cells, least_bytes);
    let free = memory.checked_sub(least).ok_or(least)?;
    // An optimiser's own variables come out of the spare share, so that they cost the stacks and heap nothing.
    let own = if options.level == Level::Plain { 0 } else { small_bytes(statics) };
    let room = free.saturating_sub(spare_bytes(memory).saturating_sub(own));
    // Where both can grow, the heap gets a third, as it has of the default sizes.
    let heap_grows = heap.given.is_none() && total(least_cells, heap.most) > least;
    let stack_room = if heap_grows { room - room / 3 } else { room };
    let stack_size = stack.grow(|cells| total(cells, least_bytes), least + stack_room);
    let heap_size = heap.grow(|bytes| total(stack_size.unwrap_or(stack.most), bytes), least + room);
    Ok(Options { stack_size, heap_size, ..options.clone() })
}

fn spare_bytes(memory: u64) -> u64 {
    (memory / SPARE_SHARE).min(MOST_SPARE)
}

/// The bytes of the variables that `--memory` does not size.
fn small_bytes(statics: &Statics<'_>) -> u64 {
    statics.bytes(&["TRU_STACK_SIZE", "TRU_HEAP_SIZE", "TRU_BUFFER_SIZE"].map(|name| (name, 1)))
}

impl Unit {
    /// Whether `--memory` is so small that this optimised unit gets less stack or heap than the `plain` one.
    pub fn is_cramped(
        &self,
        plain: impl FnOnce(&Options) -> Self,
        language: Language,
        options: &Options,
    ) -> bool {
        let Some(memory) = options.memory else { return false };
        let runtime = self.used_runtime("", options);
        if small_bytes(&Statics::new(&[&runtime, &self.program], options.word)) <= spare_bytes(memory)
            && self.fit_memory(language, options).is_ok()
        {
            return false;
        }
        let unoptimised = Options { level: Level::Plain, ..options.clone() };
        let Ok(least) = plain(&unoptimised).fit_memory(language, &unoptimised) else { return false };
        // A part without a size has all that it can use.
        let is_less = |own: Option<u64>, least: Option<u64>| own.is_some_and(|own| Some(own) < least);
        !self.fit_memory(language, options).is_ok_and(|own| {
            !is_less(own.stack_size, least.stack_size) && !is_less(own.heap_size, least.heap_size)
        })
    }
}

impl Part {
    /// The largest size whose `total` is within `limit`, or `None` if no size needs limiting.
    fn grow(&self, total: impl Fn(u64) -> u64, limit: u64) -> Option<u64> {
        if self.given.is_some() {
            return self.given;
        }
        let (mut fits, mut too_large) = (1, self.most + 1);
        while too_large - fits > 1 {
            let middle = fits.midpoint(too_large);
            *if total(middle) <= limit { &mut fits } else { &mut too_large } = middle;
        }
        // A program without this part, or with a bound of its own on it, is the same at half the size.
        let is_moot = fits == self.most && total(self.most / 2) == total(self.most);
        (!is_moot).then_some(fits)
    }
}
