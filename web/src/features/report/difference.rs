//! What the latest change did, or what it still needs before the rules can run.

use leptos::prelude::*;
use unbraid_model::{Finding, Fix};
use unbraid_verify::report::{Change, Level};

use super::sheet::{Sheet, SheetSignal};
use super::{badge, order};
use crate::state::use_app;

const MOST_ERRORS: usize = 4;

#[component]
pub(super) fn Difference(sheet: SheetSignal) -> impl IntoView {
    let document = use_app().document;
    let content = move || {
        let findings = document.findings.read();
        let errors: Vec<_> = findings
            .iter()
            .filter(|it| it.is_error())
            .take(MOST_ERRORS)
            .map(error)
            .collect();
        if !errors.is_empty() {
            return view! { <ul class="report-errors">{errors}</ul> }.into_any();
        }
        let lines = match sheet.get().filter(|it| it.earlier.is_some()) {
            None => vec![
                "Change a badge below to see what it does to privacy, trust and cost.".to_owned(),
            ],
            Some(sheet) if sheet.changes.is_empty() => {
                vec!["Nobody learns more or less, and the cost is the same.".to_owned()]
            }
            Some(sheet) => sheet
                .changes
                .iter()
                .filter_map(|change| sentence(change, &sheet))
                .collect(),
        };
        view! { <ul>{lines.into_iter().map(|line| view! { <li dir="auto">{line}</li> }).collect_view()}</ul> }.into_any()
    };
    view! {
        <section class="report-tile report-difference" aria-label="Difference" tabindex="0">
            <h2 class="section-title">
                {move || if document.has_errors.get() { "Fix this to see the difference" } else { "Difference" }}
            </h2>
            <div role="status">{content}</div>
        </section>
    }
}

fn error(finding: &Finding) -> impl IntoView + use<> {
    let button = |fix: &Fix| {
        let edits = fix.edits.clone();
        view! { <button type="button" class="button small" on:click=move |_| badge::apply(&edits)>{fix.label.clone()}</button> }
    };
    view! {
        <li>
            <span dir="auto">{finding.message.clone()}</span>
            {finding.fixes.iter().map(button).collect_view()}
        </li>
    }
}

fn sentence(change: &Change, sheet: &Sheet) -> Option<String> {
    Some(match change {
        Change::Learns {
            kind,
            subject,
            party,
            levels: [was, now],
        } => {
            let name = &sheet.subject(&(*kind, subject.clone()))?.name;
            let who = if party.is_chain() {
                "The public chain"
            } else {
                sheet.report.party_name(party)
            };
            match (was, now) {
                (_, Level::Nothing) => format!("{who} no longer learns anything of “{name}”."),
                (Level::Value, Level::Hash) => {
                    format!("{who} now learns only the hash of “{name}”.")
                }
                (_, Level::Hash) => format!("{who} now learns the hash of “{name}”."),
                (_, Level::Value) => format!("{who} now learns “{name}”."),
            }
        }
        Change::Order { task, orders } => {
            format!(
                "The order of “{}” is now {}.",
                sheet.task(task)?.name,
                order::word(orders[1])
            )
        }
        Change::Transactions([was, now]) => format!("Transactions: {now}, instead of {was}."),
        Change::Messages([was, now]) => format!("Messages: {now}, instead of {was}."),
        Change::Fetches([was, now]) => format!("Fetches: {now}, instead of {was}."),
        _ => return None,
    })
}
