//! The cache of `--run`.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use crate::support::{Outcome, Sandbox, run};
use crate::{ANSWER, FAILING, assert_contains};

const FOLDER: &str = if cfg!(target_os = "macos") { "Library/Caches/tru2c" } else { "cache/tru2c" };

struct Home(Sandbox);

impl Home {
    fn new() -> Self {
        let sandbox = Sandbox::with("a.tru", ANSWER);
        sandbox.install_script("counted", "#!/bin/sh\necho run >> log\nexec cc \"$@\"\n");
        Self(sandbox)
    }

    /// The outcome of a run, and whether it ran the compiler.
    fn run(&self, variables: &[(&str, &str)], arguments: &str) -> (Outcome, bool) {
        self.0.write("log", "");
        let mut command = self.0.tru2c_command(&format!("--run --cc ./counted {arguments}"));
        command
            .env_remove("TRU2C_NO_CACHE")
            .env("HOME", self.0.path(""))
            .env("XDG_CACHE_HOME", self.0.path("cache"));
        let outcome = run(command.envs(variables.iter().copied()), b"");
        (outcome, !self.0.read("log").is_empty())
    }

    #[track_caller]
    fn compiles(&self, variables: &[(&str, &str)], flags: &str) -> bool {
        let (outcome, compiled) = self.run(variables, &format!("a.tru {flags}"));
        assert_eq!(outcome.stderr, "");
        assert_eq!(outcome.success(), "42");
        compiled
    }

    #[track_caller]
    fn assert_compiles_once(&self, variables: &[(&str, &str)], flags: &str) {
        assert_eq!([(); 2].map(|()| self.compiles(variables, flags)), [true, false], "{variables:?} {flags}");
    }

    /// Sorted, so an executable comes before its checksum.
    fn files(&self) -> Vec<PathBuf> {
        crate::support::files_in(self.0.path(FOLDER))
    }
}

#[test]
fn whatever_decides_the_executable_is_in_the_key() {
    let home = Home::new();
    home.assert_compiles_once(&[], "");
    assert!(!home.compiles(&[("UNRELATED", "1")], "-q"));
    for flags in ["-O0", "--stack-size 9", "--source-name b", "--cc './counted -O1'"] {
        home.assert_compiles_once(&[], flags);
    }
    for variable in
        [("CFLAGS", "-O1"), ("CPPFLAGS", "-DA"), ("LDFLAGS", "-lm"), ("LDLIBS", "-lm"), ("CPATH", "a")]
    {
        home.assert_compiles_once(&[variable], "");
    }
    for (file, text) in [("a.tru", "(42)<><>><>"), ("counted", "#!/bin/sh\necho >> log; exec cc \"$@\"\n")] {
        home.0.write(file, text);
        home.assert_compiles_once(&[], "");
    }
    for text in ["", "#define CHANGED"] {
        home.0.write("include/a.h", text);
        home.assert_compiles_once(&[("CFLAGS", "-Iinclude -include a.h")], "");
    }
}

#[test]
fn a_hit_warns_and_fails_as_the_first_run_did() {
    let home = Home::new();
    home.0.write("a.tru", FAILING);
    let [(first, _), (second, compiled)] = [(); 2].map(|()| home.run(&[], "a.tru"));
    assert_eq!((&first, compiled), (&second, false));
    assert_contains(&second.failure(1), &["warning", "a.tru:2:1: error"]);
}

#[test]
fn it_can_be_turned_off() {
    let home = Home::new();
    let compiles = || home.compiles(&[], "--no-cache") && home.compiles(&[("TRU2C_NO_CACHE", "1")], "");
    assert!(compiles() && !home.0.path(FOLDER).exists());
    home.assert_compiles_once(&[], "");
    assert!(compiles());
}

#[test]
fn damage_only_costs_time() {
    let home = Home::new();
    home.assert_compiles_once(&[], "");
    let [executable, checksum] = &home.files()[..] else { panic!("{:?}", home.files()) };
    let bytes = fs::read(executable).unwrap();
    let flipped = [&bytes[..99], &[!bytes[99]], &bytes[100..]].concat();
    for (path, contents) in [(executable, &bytes[..999]), (executable, &flipped), (checksum, b"")] {
        fs::write(path, contents).unwrap();
        home.assert_compiles_once(&[], "");
    }
    fs::set_permissions(executable, Permissions::from_mode(0o600)).unwrap();
    home.assert_compiles_once(&[], "");

    fs::remove_file(executable).unwrap();
    fs::create_dir(executable).unwrap();
    assert!(home.compiles(&[], ""));
    fs::remove_dir_all(home.0.path(FOLDER)).unwrap();
    home.0.write(FOLDER, "a file");
    assert!(home.compiles(&[], ""));
}

#[test]
fn it_is_private_and_is_not_trusted_where_others_could_write() {
    let home = Home::new();
    home.assert_compiles_once(&[], "");
    let folder = home.0.path(FOLDER);
    assert_eq!(fs::metadata(&folder).unwrap().mode() & 0o777, 0o700);
    for open in [&folder, folder.parent().unwrap()] {
        fs::set_permissions(open, Permissions::from_mode(0o777)).unwrap();
        assert!(home.compiles(&[], ""));
        fs::set_permissions(open, Permissions::from_mode(0o700)).unwrap();
        assert!(!home.compiles(&[], ""));
    }
}

#[test]
fn what_was_used_longest_ago_goes_first_whatever_made_it() {
    let home = Home::new();
    let age = |file: &File, days: u64| {
        file.set_modified(SystemTime::now() - Duration::from_secs(days * 86_400)).unwrap()
    };
    home.assert_compiles_once(&[], "");
    home.files().iter().for_each(|path| age(&File::open(path).unwrap(), 9));
    for (name, days) in [("older", 3), ("newer.v9", 2)] {
        let file = File::create(home.0.path(FOLDER).join(name)).unwrap();
        file.set_len(200 << 20).unwrap();
        age(&file, days);
    }
    home.0.write(&format!("{FOLDER}/another-version/entry"), "");
    assert!(!home.compiles(&[], ""));
    home.assert_compiles_once(&[], "-O0");
    let is_kept = |name| home.0.path(FOLDER).join(name).exists();
    assert_eq!(["older", "newer.v9", "another-version/entry"].map(is_kept), [false, true, true]);
    assert!(!home.compiles(&[], ""));
}

#[test]
fn runs_at_once_all_succeed_and_leave_one_entry() {
    let home = Home::new();
    std::thread::scope(|scope| {
        for _ in 0..6 {
            scope.spawn(|| [(); 3].map(|()| home.compiles(&[], "")));
        }
    });
    assert_eq!(home.files().len(), 2);
    assert!(!home.compiles(&[], ""));
}
