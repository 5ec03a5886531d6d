//! The project's own commands, run as `cargo xtask`. Each installs what it needs, and says so.

mod bench;
mod demo;
mod dist;
mod lint;
mod page;
mod paths;
mod setup;
mod shell;
mod summary;
mod test;

use std::process::ExitCode;

use clap::Parser;

/// Sets up, serves, tests, measures and packages Unbraid.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Serve(page::ServeArgs),
    /// Build the page into dist/
    Build,
    Test(test::Args),
    /// Check formatting, lints and types, in Rust and JavaScript
    Lint,
    Demo(demo::Args),
    Bench(bench::Args),
    Dist(dist::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Serve(args) => page::serve(&args),
        Task::Build => page::build(),
        Task::Test(args) => test::run(&args),
        Task::Lint => lint::run(),
        Task::Demo(args) => demo::run(&args),
        Task::Bench(args) => bench::run(&args),
        Task::Dist(args) => dist::run(&args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
