//! The `qnbench` command.

fn main() -> std::process::ExitCode {
    qnbench::main()
}
