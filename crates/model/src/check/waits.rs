//! A wait has a time that engines read, runs on a participant's engine, and uses no data.

use super::Subject;
use crate::{Access, Edit, Exec, Finding, Task, TaskKind, TimeFlaw, Timer};

pub(super) fn check(subject: &Subject, findings: &mut Vec<Finding>) {
    for wait in subject
        .model
        .leaves()
        .filter(|it| it.kind == TaskKind::Wait)
    {
        findings.extend(of_time(wait));
        if wait.exec != Exec::OffChain {
            findings.push(on_chain(subject, wait));
        }
        for (access, id) in Access::all_of(wait) {
            let name = subject.object(id).map_or(id.as_str(), |it| it.label());
            let message = format!("The wait “{}” {} “{name}”.", wait.label(), access.verb());
            findings.push(
                Finding::error("wait-data", &wait.id, message)
                    .also(id)
                    .hint("A wait only lets time pass. Use the data in a task beside it.")
                    .fix(
                        format!("Take “{name}” away from it"),
                        Edit::revoke(wait, id, access),
                    ),
            );
        }
    }
}

fn of_time(wait: &Task) -> Option<Finding> {
    const EXAMPLES: &str =
        "Give a duration such as “14 days”, or a date such as “2030-01-31 12:00+01:00”.";
    let label = wait.label();
    let Some(timer) = &wait.timer else {
        let message =
            format!("The wait “{label}” has no time, so a person must say when it is over.");
        return Some(Finding::warning("no-time", &wait.id, message).hint(EXAMPLES));
    };
    let text = timer.text();
    let message = |flaw: &str| format!("The time “{text}” of the wait “{label}” {flaw}.");
    let (finding, better) = match timer.flaw()? {
        TimeFlaw::Unreadable => (
            Finding::error("invalid-time", &wait.id, message("cannot be read")).hint(EXAMPLES),
            Timer::read(text),
        ),
        TimeFlaw::Negative => (
            Finding::error("invalid-time", &wait.id, message("is negative")),
            Timer::read(&text.replace('-', "")),
        ),
        TimeFlaw::Local => (
            Finding::warning("local-time", &wait.id, message("has no offset from UTC")).hint(
                "Camunda 7 takes it for the local time of its server, and Camunda 8 refuses it.",
            ),
            Timer::read(&format!("{text}Z")),
        ),
    };
    let text = better.map(|it| it.words()).unwrap_or_default();
    let label = match text.as_str() {
        "" => "Remove the time".to_owned(),
        text => format!("Make it “{text}”"),
    };
    let task = wait.id.clone();
    Some(finding.fix(label, Edit::SetTime { task, text }))
}

fn on_chain(subject: &Subject, wait: &Task) -> Finding {
    let message = format!(
        "The wait “{}” is on the chain, which cannot keep time yet.",
        wait.label()
    );
    let mut finding = Finding::error("wait-on-chain", &wait.id, message)
        .hint("Let a participant wait, on its own engine.");
    let off_chain = Edit::set_exec(wait, Exec::OffChain);
    if !wait.actor.is_chain() {
        return finding.fix("Make it off-chain", off_chain);
    }
    if let Some(actor) = subject.model.actors.first() {
        let label = format!("Let {} wait", subject.actor_name(&actor.id));
        finding = finding.fix(label, Edit::set_actor(&wait.id, &actor.id));
        finding
            .fixes
            .iter_mut()
            .for_each(|fix| fix.edits.push(off_chain.clone()));
    }
    finding
}
