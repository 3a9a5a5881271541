fn main() -> std::process::ExitCode {
    espalier::run_command_line()
}
