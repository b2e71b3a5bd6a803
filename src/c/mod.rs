//! The C back end that every language shares: one file, with only the runtime that it uses.

#[cfg(test)]
pub mod audit;
pub mod bytecode;
mod flash;
mod functions;
mod literals;
mod long_methods;
mod memory;
mod prune;
mod rows;
mod statics;
pub mod text;
pub mod tokens;
mod unity;

use askama::Template;

pub use functions::{Functions, Locals};
pub use literals::Literals;
pub use rows::Rows;

use crate::options::{Language, Options, WordBits};
use crate::source::Position;
use statics::Statics;

/// What a language contributes to the C file.
#[derive(Default)]
pub struct Unit {
    /// The language's own runtime, which follows the shared one and is pruned with it.
    pub runtime: String,
    /// Defines `static int tru_program(void)`, which must start from a clean state each time.
    pub program: String,
    pub literals: Literals,
}

#[derive(Template)]
#[template(path = "runtime/all.c", escape = "none")]
struct Runtime<'a> {
    wide: bool,
    library: Option<&'a str>,
    stack_size: Option<u64>,
    heap_size: Option<u64>,
    /// Some code can put a number in the heap.
    allocates: bool,
    buffer_size: Option<u64>,
    unbuffered: bool,
    max_steps: Option<u64>,
    literal_limbs: String,
    file_name: Rows,
    language_runtime: &'a str,
}

#[derive(Template)]
#[template(path = "banner.c", escape = "none")]
struct Banner<'a> {
    file: String,
    language: &'a str,
    wide: bool,
}

#[derive(Template)]
#[template(path = "library.h", escape = "none")]
struct Header<'a> {
    name: &'a str,
    file: String,
}

impl Unit {
    /// The options with the sizes that `--memory` gives this program, or else why it does not fit.
    pub fn fit_memory(&self, language: Language, options: &Options) -> Result<Options, String> {
        let Some(memory) = options.memory else {
            return Ok(options.clone());
        };
        let runtime = self.used_runtime("", options);
        let statics = Statics::new(&[&runtime, &self.program], options.word);
        memory::divide(&statics, memory, language, options).map_err(|least| {
            let sized = options.stack_size.or(options.heap_size).is_some();
            let cause = if sized { "with this --stack-size and --heap-size, " } else { "" };
            format!("{cause}the program needs at least {least} bytes of memory, and has only {memory}")
        })
    }

    /// The bytes of all static variables, on a 64-bit target.
    pub fn static_bytes(&self, options: &Options) -> u64 {
        Statics::new(&[&self.used_runtime("", options), &self.program], options.word).bytes(&[])
    }

    /// The whole C file. With `--memory`, the options are those from [`Self::fit_memory`].
    pub fn assemble(self, file: &str, language: Language, options: &Options) -> String {
        let runtime = self.used_runtime(file, options);
        let wide = options.word == WordBits::Bits64;
        let banner = render(&Banner { file: text::comment(file), language: language.name(), wide });
        let mut c = self.program;
        c.insert_str(0, &runtime);
        if let Some(library) = &options.library {
            c = unity::enclose(&flash::mark(&c), library);
        }
        c.insert_str(0, &format!("{banner}\n\n"));
        c.truncate(c.trim_end().len());
        c + "\n"
    }

    fn runtime<'a>(&'a self, file: &str, options: &'a Options) -> Runtime<'a> {
        Runtime {
            wide: options.word == WordBits::Bits64,
            library: options.library.as_deref(),
            stack_size: options.stack_size,
            heap_size: options.heap_size,
            allocates: true,
            buffer_size: memory::buffer_size(options),
            unbuffered: options.unbuffered,
            max_steps: options.max_steps,
            literal_limbs: self.literals.initializer(),
            file_name: Rows::escaped(file.as_bytes()),
            language_runtime: &self.runtime,
        }
    }

    fn used_runtime(&self, file: &str, options: &Options) -> String {
        let mut runtime = self.runtime(file, options);
        // A library may have a name like the runtime's own.
        let exported = options.library.as_ref().map_or(String::new(), |name| format!("{name}_run"));
        let wanted = prune::names(&self.program).chain(prune::names(&exported)).collect();
        let used = long_methods::keep_used(&render(&runtime), &wanted, &self.program, options.heap_size);
        let uses = |name| prune::names(&used).any(|used| used == name);
        if uses("tru_reserve") || !uses("tru_heap") {
            return used;
        }
        runtime.allocates = false;
        prune::keep_used(&render(&runtime), &wanted)
    }
}

/// What goes before the statement for the instruction `at`: with `--max-steps` a line that counts
/// it, and otherwise nothing.
pub fn count_step(at: Position, options: &Options) -> String {
    options.max_steps.map_or(String::new(), |_| format!("TRU_STEP({}, {});\n", at.line, at.column))
}

/// The header of a `--library`.
pub fn header(name: &str, file: &str) -> String {
    let file = text::comment(file);
    render(&Header { name, file }) + "\n"
}

/// Renders a template. Ours hold only text and numbers, which cannot fail to format.
pub fn render(template: &impl Template) -> String {
    template.render().unwrap_or_default()
}
