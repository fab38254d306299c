//! The `gramscope` program.

fn main() -> std::process::ExitCode {
    gramscope::run()
}
