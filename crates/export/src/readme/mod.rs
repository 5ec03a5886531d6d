//! The instructions of an export, written for its model. Tests run their commands as they stand.

mod camunda7;
mod camunda8;
mod fabric;
mod money;
mod page;
mod time;

use unbraid_targets::{Target, paths};

use self::page::{Page, enumerate, plain};
use crate::party::Party;
use crate::{Export, Warning};

/// For whoever holds the whole export.
pub(crate) fn overview(export: &Export<'_>, parties: &[Party<'_>]) -> String {
    let mut page = Page::default();
    page.text(format!("# {}", plain(export.derived.psa.label())));
    page.text(format!(
        "Unbraid exported this process for {}. Give each party its own folder and nothing else: the files outside `{}/` hold everybody's listeners, scripts and conditions.",
        engines(export.target),
        paths::PARTIES
    ));
    page.table(
        ["Party", "Folder, with its own README"],
        (parties.iter()).map(|it| [plain(it.name), format!("`{}/`", paths::party(it.stem))]),
    );
    warnings(&mut page, export.warnings.iter());
    match export.target {
        _ if parties.is_empty() || parties.iter().any(|it| it.plan.is_none()) => {
            page.text(CANNOT_RUN);
        }
        Target::Camunda7 if export.chaincode().is_some() => {}
        Target::Camunda7 => camunda7::on_one_machine(&mut page, export, parties),
        _ => camunda8::difference(&mut page),
    }
    if export.chaincode().is_some() {
        fabric::overview(&mut page, export, parties);
    }
    page.finish()
}

/// For one party, which has only its own folder.
pub(crate) fn of_party(export: &Export<'_>, party: &Party<'_>, all: &[Party<'_>]) -> String {
    let mut page = Page::default();
    let (process, name) = (plain(export.derived.psa.label()), plain(party.name));
    page.text(format!("# {process}: {name}"));
    let peers: Vec<_> = all.iter().filter(|it| it.actor != party.actor).collect();
    let others = match names(&peers) {
        names if names.is_empty() => names,
        names => format!(" Each other party has a folder of its own: {names}."),
    };
    page.text(format!(
        "This folder has what {name} needs to run its part of the process on {}.{others}",
        engines(export.target)
    ));
    contents(&mut page, export, party);
    money::of_party(&mut page, export, party.actor);
    time::of_party(&mut page, export, party.actor);
    let own = export.warnings.iter().filter(|it| it.concerns(party.actor));
    warnings(&mut page, own);
    let is_ownerless = |it: &Warning| it.changes_behaviour() && it.actor.is_none();
    if export.warnings.iter().any(is_ownerless) {
        page.text("The import of this model also gave warnings that concern no single party. Ask whoever exported it: they are in the README above the parties' folders.");
    }
    match (&party.plan, export.target) {
        (None, _) => page.text(CANNOT_RUN),
        (Some(_), Target::Camunda7) => camunda7::of_party(&mut page, export, party, all),
        (Some(plan), _) => camunda8::of_party(&mut page, export, party, plan, all),
    }
    page.finish()
}

const CANNOT_RUN: &str = "No connector can run this model as it is.";

fn engines(target: Target) -> &'static str {
    match target {
        Target::Camunda7 => "Camunda 7, Operaton or CIB seven",
        _ => target.label(),
    }
}

fn names(parties: &[&Party<'_>]) -> String {
    enumerate(parties.iter().map(|party| plain(party.name)))
}

fn contents(page: &mut Page, export: &Export<'_>, party: &Party<'_>) {
    let deployed = enumerate(party.deployed().map(|name| format!("`{name}`")));
    let mut rows = vec![[deployed, "What your engine runs".to_owned()]];
    let mut add = |name: &str, what: &str| rows.push([format!("`{name}`"), what.to_owned()]);
    if party.plan.is_some() {
        add(paths::PLAN, "What each generated task has to do");
    }
    if let Some(contract) = export.contract() {
        let folder = export
            .chaincode()
            .map_or(paths::CONTRACT, |_| paths::CHAINCODE);
        let what = format!(
            "The {folder} that all parties share. `{}` is for your business logic.",
            contract.hooks_file()
        );
        add(&format!("{folder}/"), &what);
    }
    if export.target == Target::Camunda7 && party.plan.is_some() {
        add(
            paths::CONFIGURATION,
            "The settings of your connector, which does the generated tasks",
        );
        add("trial/", "Stand-ins for a first case");
    }
    page.table(["File", "Is"], rows);
}

fn warnings<'a>(page: &mut Page, warnings: impl Iterator<Item = &'a Warning>) {
    let line = |it: &Warning| format!("{} (`{}`)", plain(&it.message), it.code);
    let lines: Vec<String> = warnings.map(line).collect();
    if !lines.is_empty() {
        page.text("## Warnings");
        page.list(lines);
    }
}

/// The tasks of the chain whose hooks somebody has to write.
fn missing_hooks(export: &Export<'_>) -> String {
    let hooks = export.contract().into_iter();
    let hooks = hooks.flat_map(|it| it.interface().required_hooks());
    enumerate(hooks.map(|(step, _)| format!("“{}”", plain(&step.name))))
}
