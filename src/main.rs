//! The `tru2c` command.

fn main() -> std::process::ExitCode {
    tru2c::command_line()
}
