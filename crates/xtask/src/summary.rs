//! Runs steps that do not depend on each other, so that one run shows every failure.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::shell::say;

#[derive(Default)]
pub(crate) struct Summary {
    steps: Vec<Step>,
}

struct Step {
    name: String,
    passed: bool,
    took: Duration,
}

impl Summary {
    pub(crate) fn step(&mut self, name: &str, work: impl FnOnce() -> Result<()>) {
        say(name);
        self.quiet_step(name, work);
    }

    /// A step that prints nothing unless it fails.
    pub(crate) fn quiet_step(&mut self, name: &str, work: impl FnOnce() -> Result<()>) {
        let started = Instant::now();
        let result = work();
        if let Err(error) = &result {
            eprintln!("error: {error:#}");
        }
        self.steps.push(Step {
            name: name.to_owned(),
            passed: result.is_ok(),
            took: started.elapsed(),
        });
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.steps.extend(other.steps);
    }

    /// Lists the steps, and fails if any did.
    pub(crate) fn finish(self) -> Result<()> {
        println!();
        for Step { name, passed, took } in &self.steps {
            let verdict = if *passed { "ok" } else { "FAILED" };
            println!("{verdict:>6}  {name:<32}{:>5} s", took.as_secs());
        }
        let failed = self.steps.iter().filter(|step| !step.passed);
        let failed: Vec<&str> = failed.map(|step| step.name.as_str()).collect();
        ensure!(failed.is_empty(), "failed: {}", failed.join(", "));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use anyhow::bail;

    use super::*;

    #[test]
    fn a_failure_stops_no_later_step_and_fails_the_whole() {
        let mut summary = Summary::default();
        summary.step("first", || bail!("broken"));
        summary.step("second", || Ok(()));
        summary.step("third", || bail!("broken"));
        let error = summary.finish().unwrap_err();
        assert_eq!(error.to_string(), "failed: first, third");
    }
}
