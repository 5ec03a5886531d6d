//! Who can stall: the warnings with their fixes, the table of omissions, and the deadlines.

use std::cmp::Reverse;
use std::sync::Arc;

use leptos::prelude::*;
use unbraid_model::{ActorId, Element, Fix, NodeId};
use unbraid_verify::Report;
use unbraid_verify::report::{Consequence, Deadline, Stall, StallWarning, Weight};

use super::badge;
use super::knowledge::party_name;
use crate::state::{View, use_app};
use crate::widgets::{Icon, icons};

/// How many warnings and rows show until the user asks for all.
const FEW_WARNINGS: usize = 5;
const FEW_ROWS: usize = 20;

/// Nothing, if no participant has a step.
pub(super) fn card(report: &Arc<Report>, shows_all: RwSignal<bool>) -> Option<AnyView> {
    report.stalls.first()?;
    let limit = move |few| if shows_all.get() { usize::MAX } else { few };
    let shared = report.clone();
    let warnings = move || {
        let shown = shared.stall_warnings.iter().take(limit(FEW_WARNINGS));
        shown.map(warning).collect_view()
    };
    let shared = report.clone();
    let rows = move || rows(&shared, limit(FEW_ROWS));
    let is_long = report.stalls.len() > FEW_ROWS || report.stall_warnings.len() > FEW_WARNINGS;
    let count = report.stalls.len();
    let label = move || match shows_all.get() {
        true => "Show only the worst".to_owned(),
        false => format!("Show all {count} steps"),
    };
    let toggle = is_long.then(|| {
        let toggle = move |_| shows_all.update(|it| *it = !*it);
        view! { <button type="button" class="button small" on:click=toggle>{label}</button> }
    });
    let card = view! {
        <section class="report-card report-stall" aria-label="Who can stall">
            <div class="report-card-head"><h2>"Who can stall"</h2>{summary(report)}</div>
            <ul>{warnings}</ul>
            <div class="report-scroll">
                <table class="report-table" aria-label="Steps that a party can withhold">
                    <thead>
                        <tr><th scope="col">"Party"</th><th scope="col">"At"</th><th scope="col">"Withholds"</th><th scope="col">"Then"</th></tr>
                    </thead>
                    <tbody>{rows}</tbody>
                </table>
            </div>
            <div class="report-scope report-stall-foot">{toggle}<p class="muted">{Report::STALLS_COVERED}</p></div>
            {deadlines(report)}
        </section>
    };
    Some(card.into_any())
}

fn summary(report: &Report) -> Option<AnyView> {
    let (class, text) = match report.stall_warnings.len() {
        0 if report.deposits.is_empty() => return None,
        0 => (
            "tag good",
            "Nobody can lock or gain money by stalling".to_owned(),
        ),
        1 => ("tag warning", "1 warning".to_owned()),
        count => ("tag warning", format!("{count} warnings")),
    };
    Some(view! { <span class=class>{text}</span> }.into_any())
}

fn show(node: Option<&NodeId>) {
    let app = use_app();
    app.view.set(View::Model);
    app.selection.set(Vec::from_iter(node.map(Element::from)));
}

fn link(node: &NodeId, name: &str) -> AnyView {
    let (node, name) = (node.clone(), name.to_owned());
    view! {
        <button type="button" class="report-link" dir="auto" title="Select it in the model" on:click=move |_| show(Some(&node))>{name}</button>
    }
    .into_any()
}

fn warning(warning: &StallWarning) -> AnyView {
    let button = |fix: &Fix| {
        let (edits, label) = (fix.edits.clone(), fix.label.clone());
        view! { <button type="button" class="button small" on:click=move |_| badge::apply(&edits)>{label}</button> }
    };
    let (message, hint) = (warning.message.clone(), warning.hint.clone());
    let (own, elements) = (message.clone(), warning.elements.clone());
    let fixes = move || {
        let findings = use_app().document.findings.get();
        let finding = findings.iter().find(|it| it.message == own);
        finding.map(|it| it.fixes.iter().map(button).collect_view())
    };
    view! {
        <li class="note warning">
            <Icon icon=icons::ALERT />
            <div>
                <b dir="auto">{message}</b>
                <span dir="auto">{hint}</span>
                <div class="report-fixes">
                    {fixes}
                    <button type="button" class="button small" title="Select it in the model" on:click=move |_| show(elements.first())>"Show"</button>
                </div>
            </div>
        </li>
    }
    .into_any()
}

/// The worst so many, in the order of reading.
fn rows(report: &Report, limit: usize) -> Vec<AnyView> {
    let all = report.stalls.iter().map(|it| (it, report.consequences(it)));
    let mut all: Vec<_> = all.enumerate().collect();
    all.sort_by_key(|(_, (_, consequences))| Reverse(consequences.first().map(|it| it.weight)));
    all.truncate(limit);
    all.sort_by_key(|(position, _)| *position);
    let all = all.into_iter().map(|it| it.1);
    all.map(|(stall, then)| row(report, stall, then)).collect()
}

fn party(report: &Report, id: &ActorId) -> Option<AnyView> {
    let party = report.parties.iter().find(|it| it.id == *id)?;
    Some(party_name(party).into_any())
}

fn row(report: &Report, stall: &Stall, consequences: Vec<Consequence>) -> AnyView {
    let consequence = |it: Consequence| {
        let class = match it.weight {
            Weight::Covered => "tag good",
            Weight::Waiting => "tag",
            Weight::Money => "tag danger",
        };
        view! { <p><span class=class>{it.headline}</span><span dir="auto">{it.details}</span></p> }
    };
    let (who, withheld) = (party(report, &stall.party), stall.withheld.clone());
    let place = link(&stall.element.id, &stall.element.name);
    let consequences = consequences.into_iter().map(consequence).collect_view();
    view! {
        <tr><th scope="row">{who}</th><td>{place}</td><td dir="auto">{withheld}</td><td>{consequences}</td></tr>
    }
    .into_any()
}

fn deadlines(report: &Report) -> Option<AnyView> {
    report.deadlines.first()?;
    let row = |it: &Deadline| {
        let (arbiter, frame) = (party(report, &it.arbiter), link(&it.event, &it.frame.name));
        let (time, needs) = (it.time.clone(), report.deadline_needs(it));
        view! { <tr><th scope="row">{arbiter}</th><td>{frame}</td><td dir="auto">{time}</td><td dir="auto">{needs}</td></tr> }
    };
    let rows = report.deadlines.iter().map(row).collect_view();
    let table = view! {
        <div class="report-scroll">
            <table class="report-table" aria-label="Deadlines">
                <thead>
                    <tr><th scope="col">"Arbiter"</th><th scope="col">"Deadline of"</th><th scope="col">"Time"</th><th scope="col">"Expiry"</th></tr>
                </thead>
                <tbody>{rows}</tbody>
            </table>
        </div>
    };
    Some(table.into_any())
}
