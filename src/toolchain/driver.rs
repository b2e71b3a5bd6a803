//! Runs the steps of one build: the compiler on the whole file or on its parts, and then the linker.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::compiler::Compiler;
use super::executable::NAMED_FOLDER;
use super::flags::Flags;
use super::plan::Plan;
use super::probe::{Probe, Traits};
use super::split::{Outline, Tier};
use super::workspace::{Report, Workspace};
use super::{Build, Error, advice, debugging, executable_suffix, settings};

/// The text of the `#error` that stops a compiler for another platform.
const WRONG_TARGET: &str = "tru2c_wrong_target";
/// The rest of a failed compiler's messages are left out, so that the first stays on the screen.
const MOST_MESSAGE_LINES: usize = 40;
/// A build that ends sooner shows no spinner.
const SPINNER_DELAY: Duration = Duration::from_secs(1);

pub struct Driver<'a> {
    build: &'a Build<'a>,
    workspace: &'a Workspace,
    compiler: Compiler,
    progress: ProgressBar,
    c: &'a str,
}

impl<'a> Driver<'a> {
    pub fn new(build: &'a Build<'a>, workspace: &'a Workspace, c: &'a str) -> Result<Self, Error> {
        let compiler = Compiler::find(build.compiler, build.cross())?;
        let progress = match ProgressStyle::with_template("{spinner} {msg}, {elapsed}") {
            Ok(style) if !build.quiet => {
                let message = format!("{} is compiling {} KiB of C", compiler.name(), c.len() >> 10);
                ProgressBar::new_spinner().with_style(style).with_message(message)
            }
            _ => ProgressBar::hidden(),
        };
        Ok(Self { build, workspace, compiler, progress, c })
    }

    /// Makes an executable, and says where.
    pub fn make(&self) -> Result<PathBuf, Error> {
        let options = self.build.options;
        let outline = Outline::of(self.c);
        let plan = Plan::new(&outline, settings::jobs()?, self.compiler.has_flag("-O"));
        let (mut flags, traits) = self.identify()?;
        flags.place_data(options, traits);
        let path = self.executable_path(traits)?;

        let mut whole = flags.clone();
        whole.optimise(options.debug, Tier::Hot, all_code_tokens(&outline));
        let write_whole = || match options.debug && traits.is_gnu {
            true => self.write("program.c", &debugging::hide_runtime(self.c, traits)),
            false => self.write("program.c", self.c),
        };
        if options.debug && traits.is_gnu {
            whole.hide_runtime();
        }
        // A debugger shows variables best from one file, and a debug build is not optimised.
        let is_split = traits.is_gnu && plan.is_split() && !options.debug;
        let in_steps = if is_split {
            Some(self.build_in_parts(&outline, plan, &flags, traits, &path)?)
        } else if traits.is_gnu {
            // ccache and its kin keep only the results of compiling alone.
            Some(self.build_in_steps(
                vec![(whole.clone(), write_whole()?)],
                whole.clone(),
                1,
                traits,
                &path,
            )?)
        } else {
            None
        };
        match in_steps {
            Some(report) if !self.is_worth_retrying(&report) => self.check(report, traits)?,
            _ => {
                // Some flags, such as `-fwhole-program`, work only on the whole file in one step.
                in_steps.iter().for_each(|report| self.tell(&report.messages));
                let command = self.compiler.build(traits.family, &whole.words, &write_whole()?, &path);
                self.check(self.run(vec![command], 1)?, traits)?;
                if is_split {
                    self.note("the C did not build in parts, and was built again as one file; -v shows why");
                }
            }
        }
        // A compiler for Windows adds the extension unasked.
        let found = [path.with_added_extension("exe"), path].into_iter().find(|path| path.is_file());
        let path = found.ok_or_else(|| Error::NoExecutable(self.compiler.name()))?;
        if traits.is_apple && self.keeps_debugging_information() {
            self.gather_debugging_information(&path)?;
        }
        Ok(path)
    }

    /// The flags that choose the target, and what the compiler is under them.
    fn identify(&self) -> Result<(Flags<'_>, Traits), Error> {
        let probe = Probe { compiler: &self.compiler, workspace: self.workspace, tick: &|| self.tick() };
        let mut traits = probe.identify(self.build.cross())?;
        let mut flags = Flags::new(&self.compiler, traits.family);
        if let Some(target) = self.build.cross() {
            flags.cross_compile(target, &probe.triple(target, traits)?, traits);
            traits = probe.retarget(traits, &flags.words)?;
        }
        Ok((flags, traits))
    }

    fn keeps_debugging_information(&self) -> bool {
        let has = |flag| self.compiler.has_flag(flag);
        let is_asked = self.build.options.debug || ["-g", "-Z7", "-Zi", "/Z7", "/Zi"].into_iter().any(has);
        is_asked && !has("-g0") && self.build.name.is_some()
    }

    /// Where debugging information is a file of its own, that is named after the executable.
    fn executable_path(&self, traits: Traits) -> io::Result<PathBuf> {
        let is_apart = (traits.is_apple || traits.is_windows) && self.keeps_debugging_information();
        let Some(name) = self.build.name.filter(|_| is_apart) else {
            return Ok(self
                .workspace
                .path()
                .join(format!("program{}", executable_suffix(self.build.target))));
        };
        let folder = self.workspace.path().join(NAMED_FOLDER);
        fs::create_dir(&folder).map(|()| folder.join(name))
    }

    /// On macOS the linker leaves it in the object files, which are about to go.
    fn gather_debugging_information(&self, executable: &Path) -> Result<(), Error> {
        if executable.with_added_extension("dSYM").exists() {
            return Ok(());
        }
        for tool in ["dsymutil", "llvm-dsymutil"] {
            let mut command = Command::new(tool);
            command.arg(executable);
            match self.run(vec![command], 1) {
                Ok(Report { failure: None, .. }) => return Ok(()),
                Ok(report) => self.tell(&report.messages),
                Err(Error::Missing { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        self.note("the executable has no debugging information: for macOS, that needs a working `dsymutil`");
        Ok(())
    }

    fn build_in_parts(
        &self,
        outline: &Outline<'_>,
        plan: Plan,
        flags: &Flags<'_>,
        traits: Traits,
        executable: &Path,
    ) -> Result<Report, Error> {
        let flags_for = |tier| {
            let tokens =
                if plan.cold_units > 0 { outline.code_tokens(tier) } else { all_code_tokens(outline) };
            let mut flags = flags.clone();
            flags.optimise(false, tier, tokens);
            flags
        };
        let mut units = Vec::new();
        for (number, (tier, unit)) in outline.split(plan.hot_units, plan.cold_units).enumerate() {
            units.push((flags_for(tier), self.write(&format!("part{number}.c"), &unit)?));
        }
        self.build_in_steps(units, flags_for(Tier::Hot), plan.jobs, traits, executable)
    }

    fn build_in_steps(
        &self,
        units: Vec<(Flags<'_>, PathBuf)>,
        mut link_flags: Flags<'_>,
        jobs: usize,
        traits: Traits,
        executable: &Path,
    ) -> Result<Report, Error> {
        let (mut commands, mut objects) = (Vec::new(), Vec::new());
        for (mut flags, source) in units {
            flags.separate_steps(traits);
            let object = source.with_extension("o");
            commands.push(self.compiler.compile(&flags.words, &source, &object));
            objects.push(object);
        }
        link_flags.separate_steps(traits);
        match self.run(commands, jobs)? {
            failed @ Report { failure: Some(_), .. } => Ok(failed),
            _ => self.run(vec![self.compiler.link(&link_flags.words, &objects, executable)], 1),
        }
    }

    fn is_worth_retrying(&self, report: &Report) -> bool {
        report.failure.is_some_and(|ending| advice::hopeless(self.build, ending, &report.messages).is_none())
    }

    fn write(&self, name: &str, c: &str) -> io::Result<PathBuf> {
        let path = self.workspace.path().join(name);
        let mut file = File::create(&path)?;
        file.write_all(c.as_bytes())?;
        if let Some(target) = self.build.target {
            // Only the compiler itself knows what it builds for.
            writeln!(file, "#if !({})\n#error {WRONG_TARGET}\n#endif", target.test())?;
        }
        Ok(path)
    }

    fn run(&self, commands: Vec<Command>, jobs: usize) -> Result<Report, Error> {
        commands.iter().for_each(|command| self.tell(&(spell(command) + "\n")));
        let report = self.workspace.run_all(commands, jobs, || self.tick()).map_err(|error| match error {
            Error::CannotRun(reason) => {
                Error::Missing { compiler: self.compiler.name(), reason, help: advice::missing(self.build) }
            }
            error => error,
        })?;
        if report.failure.is_none() {
            self.tell(&report.messages);
        }
        Ok(report)
    }

    fn tick(&self) {
        if self.progress.elapsed() > SPINNER_DELAY {
            self.progress.tick();
        }
    }

    fn check(&self, Report { failure, messages }: Report, traits: Traits) -> Result<(), Error> {
        let compiler = self.compiler.name();
        if let Some(target) = self.build.target.filter(|_| messages.contains(WRONG_TARGET)) {
            return Err(Error::WrongTarget { compiler, target: target.gnu_triple() });
        }
        let Some(ending) = failure else {
            return Ok(());
        };
        let help = advice::hopeless(self.build, ending, &messages)
            .unwrap_or_else(|| advice::failed(self.build, traits.family, &messages));
        let messages = messages.lines().take(MOST_MESSAGE_LINES).map(|line| format!("  {line}\n")).collect();
        Err(Error::Failed { compiler, status: ending.status, messages, help })
    }

    fn tell(&self, text: &str) {
        if self.build.verbose && !text.is_empty() {
            self.progress.suspend(|| (self.build.tell)(text));
        }
    }

    fn note(&self, text: &str) {
        if !self.build.quiet {
            self.progress.suspend(|| (self.build.tell)(&format!("note: {text}\n")));
        }
    }
}

impl Drop for Driver<'_> {
    fn drop(&mut self) {
        self.progress.finish_and_clear();
    }
}

fn all_code_tokens(outline: &Outline<'_>) -> usize {
    [Tier::Hot, Tier::Runtime, Tier::Cold].map(|tier| outline.code_tokens(tier)).iter().sum()
}

/// A command as a shell would take it. Its `Debug` form would show the environment too.
fn spell(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let quote = |word: &str| shlex::try_quote(word).map_or(word.to_owned(), String::from);
    words.map(|word| quote(&word.to_string_lossy())).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::toolchain::plan::LEAST_COLD_TOKENS;

    #[test]
    fn cold_functions_are_not_optimised_unless_the_user_sets_a_level() {
        let padding = "(void)0;".repeat(LEAST_COLD_TOKENS);
        let c = format!(
            "#define TRU_COLD
            #ifdef __OPTIMIZE__
            #define TRU_OPTIMISED 1
            #else
            #define TRU_OPTIMISED 0
            #endif
            static int tru_program(void);
            int main(void) {{ return tru_program(); }}
            static TRU_COLD int tru_slow(void) {{ {padding} return TRU_OPTIMISED; }}
            static int tru_program(void) {{ return 10 * TRU_OPTIMISED + tru_slow(); }}\n"
        );
        for (compiler, status) in [("cc", 10), ("cc -O1", 11)] {
            let options = &Default::default();
            let build = Build {
                compiler: Some(compiler),
                target: None,
                options,
                sizes: Default::default(),
                name: None,
                quiet: true,
                verbose: false,
                tell: |_| {},
            };
            assert_eq!(build.compile(&c).unwrap().run(build.sizes).unwrap(), status, "{compiler}");
        }
    }
}
