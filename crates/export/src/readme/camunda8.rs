//! What can be done with an export for Camunda 8.

use unbraid_plan::Plan;
use unbraid_solidity::HOOKS_FILE;
use unbraid_targets::TOPICS;
use unbraid_targets::paths;

use super::page::{Page, enumerate, word};
use super::{fabric, missing_hooks, money, time};
use crate::Export;
use crate::party::Party;

pub(super) fn difference(page: &mut Page) {
    page.text("## What differs on Camunda 8");
    page.text("Unbraid's connector does not drive Camunda 8. A case stops at its first generated task until each party runs a worker of its own, which carries messages to the other parties and calls the contract. Unbraid's tests validate these files, and have never run them on an engine.");
    page.text(
        "To see a case finish without writing a worker, export the same model for Camunda 7.",
    );
}

pub(super) fn of_party(
    page: &mut Page,
    export: &Export<'_>,
    party: &Party<'_>,
    plan: &Plan,
    all: &[Party<'_>],
) {
    difference(page);
    page.text("## Deploy");
    page.step("Deploy your model");
    page.text("With Camunda Modeler, or with the REST API of Camunda 8.6 or later. Add your cluster's login.");
    let resources = party
        .deployed()
        .map(|it| format!(" -F resources=@{}", word(it)));
    page.commands([format!(
        "curl -sS \"${{CAMUNDA:-http://127.0.0.1:8080}}/v2/deployments\"{}",
        resources.collect::<String>()
    )]);
    if export.chaincode().is_some() {
        fabric::install(page, export, all, false);
    }
    if export.has_solidity() {
        page.step("Deploy the contract");
        let hooks = match missing_hooks(export) {
            none if none.is_empty() => none,
            tasks => format!(" First write the hooks for {tasks}."),
        };
        page.text(format!(
            "One party does that for all.{hooks} Compile `{}/{HOOKS_FILE}` with the optimizer at 200 runs, and deploy it with Foundry, Hardhat or the like.",
            paths::CONTRACT
        ));
    }
    page.step("Write and run your worker");
    page.text(format!(
        "It serves the job types {}, and publishes a message for each receive task. `{}` says what each element has to do. `docs/plan.md` and `docs/engines.md` in Unbraid's manual define both.",
        enumerate(TOPICS.iter().map(|topic| format!("`{topic}`"))),
        paths::PLAN
    ));
    money::for_workers(page, export);
    time::for_workers(page, export, party.actor);
    page.step("Start a case");
    let trigger = plan.trigger.as_ref().and_then(|id| plan.step(id.as_str()));
    let how = match trigger {
        Some(step) => format!("publishes the message `{}`", step.message),
        None => format!("creates an instance of `{}`", plan.process_key),
    };
    page.text(format!(
        "For each case, your worker {how}, with the case's id in the variable `caseId`. That is also the correlation key of every message."
    ));
}
