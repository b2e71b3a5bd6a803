//! Help, the manual page and completions.

use crate::assert_contains;
use crate::support::{Sandbox, project, run};

fn printed(arguments: &str) -> String {
    run(Sandbox::new().tru2c_command(arguments).env("COLUMNS", "80"), b"").success()
}

/// Every long option, as `--help` lists them.
fn long_options() -> Vec<String> {
    let help = printed("--help");
    let headings = help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
    let options = headings.filter_map(|line| line.split_whitespace().find(|word| word.starts_with("--")));
    let options: Vec<_> = options.map(String::from).collect();
    assert!(options.len() > 20, "{help}");
    options
}

#[test]
fn the_summary_fits_a_screen_and_points_to_the_rest() {
    let summary = printed("-h");
    assert!(summary.lines().count() <= 30 && summary.lines().all(|line| line.len() <= 80), "{summary}");
    assert_contains(&summary, &["--build", "--run", "--dialect", "--target", "--help has the rest"]);
}

#[test]
fn help_ends_with_examples() {
    for help in [printed("-h"), printed("--help")] {
        assert!(help.rsplit("\n\n").next().unwrap().starts_with("Examples:\n  tru2c "), "{help}");
    }
}

#[test]
fn the_version_is_the_packages() {
    assert_eq!(printed("--version"), concat!("tru2c ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn the_manuals_name_every_option() {
    let man = printed("--man").replace("\\-", "-");
    assert_contains(&man, &[".TH tru2c 1", "Write the manual page", "EXIT STATUS", "make ./prog"]);
    let page = std::fs::read_to_string(project().join("docs/command-line.md")).unwrap();
    for option in long_options() {
        assert_contains(&man, &[&option]);
        assert_contains(&page, &[&format!("`{option}")]);
    }
}

#[test]
fn completions_name_every_option() {
    let options = long_options();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = printed(&format!("--completions {shell}")).replace("-l ", "--");
        options.iter().for_each(|option| assert_contains(&script, &[option]));
    }
}

#[test]
fn the_manual_page_has_every_status_and_the_colour_variables() {
    assert_contains(&printed("--man"), &["128 + N", "NO_COLOR", "CLICOLOR_FORCE"]);
}

#[test]
fn help_says_which_options_are_for_tru_and_truasm_alone() {
    assert_contains(&printed("--help"), &["the stacks (tru, truasm)", "through the source (tru, truasm)"]);
}

#[test]
fn target_completes_to_platforms() {
    for shell in ["bash", "fish", "zsh"] {
        assert_contains(&printed(&format!("--completions {shell}")), &["s390x-linux-gnu", "sim6502"]);
    }
}
