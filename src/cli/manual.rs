//! The manual page.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::args::{Args, EXAMPLES};

const DESCRIPTION: &str = "Compiles a program to one C file that needs only the standard library, and writes that to \
    standard output. It can also build or run the result, or run the program with no C compiler. Integers are exact at \
    any size. A run-time error gives its position in the source.";

const STATUSES: &[(&str, &str)] = &[
    ("0", "Success."),
    ("1", "A bad source, a failed build or write, or a run-time error in the program."),
    ("2", "Bad usage."),
    ("128 + N", "Signal N ended the build or the program. A closed output pipe gives 141."),
];

const VARIABLES: &[(&str, &str)] = &[
    ("CC", "The C compiler, unless --cc names one."),
    ("CFLAGS, CPPFLAGS", "More flags for the C compiler."),
    ("LDFLAGS, LDLIBS", "Flags and libraries for linking."),
    ("MAKEFLAGS, CARGO_MAKEFLAGS", "A jobserver to share the cores with."),
    ("XDG_CACHE_HOME", "Where --run keeps executables, on Linux."),
    ("TRU2C_NO_CACHE", "Turns that cache off."),
    ("TRU2C_JOBS", "How many C compilers a large build runs at once."),
    ("TMPDIR", "Where to build."),
    ("NO_COLOR", "Turns colour off."),
    ("CLICOLOR_FORCE", "Turns colour on, even where the output is not a terminal."),
];

pub fn write(out: &mut dyn Write) -> io::Result<()> {
    // clap_mangen gives no description to an option that `-h` hides.
    let command = Args::command().mut_args(|arg| arg.hide_short_help(false));
    Man::new(command.long_about(DESCRIPTION).after_help(None::<&str>)).render(out)?;
    let examples: Vec<_> = EXAMPLES.lines().filter_map(|line| line.trim().split_once("  ")).collect();
    let mut roff = Roff::new();
    for (title, rows) in [("EXIT STATUS", STATUSES), ("ENVIRONMENT", VARIABLES), ("EXAMPLES", &examples)] {
        roff.control("SH", [title]);
        for &(term, meaning) in rows {
            roff.control("TP", []).text([bold(term)]).text([roman(meaning.trim())]);
        }
    }
    roff.to_writer(out)
}
