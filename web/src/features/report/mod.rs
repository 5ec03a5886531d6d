//! Who learns what, who can stall, what the chain enforces and what a case costs, with the badges that change it.

mod badge;
mod difference;
mod knowledge;
mod money;
mod order;
mod sheet;
mod stall;

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_page_logic::file_names;
use unbraid_verify::Report;
use unbraid_verify::report::{Cost, Span, has_stakes};
use unbraid_worker::jobs::{ExportReport, FindStalls, MakeReport};

use crate::panes::OutOfDate;
use crate::state::{ask, query, use_app};
use crate::widgets::{Icon, icons};
use sheet::{Sheet, SheetSignal};

/// Keeps the warnings of stalls among the model's findings, whichever view is shown.
pub(crate) fn install() {
    let document = use_app().document;
    let found = query(move || {
        (!document.has_errors.get() && has_stakes(&**document.model.read())).then_some(FindStalls)
    });
    Effect::new(move || document.set_stalls(&found.answer.get().unwrap_or_default()));
}

pub(crate) fn prepare() -> ViewFn {
    // It outlasts the view, so that a badge changed in the Model view also shows its difference.
    let sheet = RwSignal::new(None);
    let opened = use_app().document.opened;
    Effect::new(move || {
        opened.track();
        sheet.set(None);
    });
    ViewFn::from(move || view! { <ReportView sheet /> })
}

#[component]
fn ReportView(sheet: SheetSignal) -> impl IntoView {
    let made = query(|| Some(MakeReport));
    Effect::new(move || {
        let Some(report) = made.answer.get().and_then(|it| (*it).clone()) else {
            return;
        };
        let shown: Option<Arc<Report>> = sheet.get_untracked().map(|it| it.report.clone());
        if shown.as_ref() != Some(&report) {
            sheet.set(Some(Arc::new(Sheet::new(report, shown))));
        }
    });
    let has_sheet = Memo::new(move |_| sheet.read().is_some());
    // With money or deadlines, it is what people come for.
    let has_stakes = Memo::new(move |_| {
        let sheet = sheet.get();
        sheet.is_some_and(|it| !it.report.deposits.is_empty() || !it.report.deadlines.is_empty())
    });
    let shows_all = RwSignal::new(false);
    let stalls = move |is_above: bool| {
        move || {
            stall::card(
                &sheet.get().filter(|_| has_stakes.get() == is_above)?.report,
                shows_all,
            )
        }
    };
    let excuse = move || view! { <p class="empty">{move || made.failure.get().map(|it| it.to_string())}</p> };
    view! {
        <div class="report" role="region" aria-label="Who learns what" tabindex="0" aria-busy=move || made.pending.get().to_string()>
            <div class="report-top">
                {move || sheet.get().map(|sheet| cost(&sheet))}
                <difference::Difference sheet />
            </div>
            <Show when=move || has_sheet.get() fallback=excuse>
                {move || money::card(&sheet.get()?.report)}
                {stalls(true)}
                <div class="report-columns">
                    <section class="report-card">
                        <div class="report-card-head">
                            <h2>"Who learns what"</h2>
                            <OutOfDate />
                            <span class="spacer" />
                            {download("Markdown", "md", ExportReport::Markdown)}
                            {download("JSON", "json", ExportReport::Json)}
                        </div>
                        <knowledge::Table sheet />
                        <p class="muted report-scope">{unbraid_verify::Report::COVERED}</p>
                    </section>
                    <section class="report-card">
                        <div class="report-card-head"><h2>"What the chain enforces"</h2></div>
                        <order::Table sheet />
                    </section>
                </div>
                {stalls(false)}
            </Show>
        </div>
    }
}

fn cost(sheet: &Sheet) -> impl IntoView + use<> {
    let (now, before) = (sheet.report.cost, sheet.earlier.as_ref().map(|it| it.cost));
    let tile = |title: &'static str, remark: &'static str, pick: fn(Cost) -> Span| {
        let was = before.map(pick).filter(|was| *was != pick(now));
        view! {
            <div class="report-tile" role="group" aria-label=title>
                <h2 class="section-title">{title}</h2>
                <p class="row">
                    <strong>{pick(now).to_string()}</strong>
                    {was.map(|was| view! { <span class="tag accent">{format!("was {was}")}</span> })}
                </p>
                <p class="muted">{remark}</p>
            </div>
        }
    };
    let opening = if now.opens_on_chain {
        "per case, plus one to open it"
    } else {
        "nothing is on the chain"
    };
    [
        tile("Transactions", opening, |cost| cost.transactions),
        tile("Messages", "if each loop runs once", |cost| cost.messages),
        tile("Fetches", "of data secured by its hash", |cost| {
            cost.fetches
        }),
    ]
}

fn download(label: &'static str, extension: &'static str, job: ExportReport) -> impl IntoView {
    let start = move |_| {
        let stem = file_names::stem(use_app().document.model.read_untracked().label());
        ask(job, move |text| {
            text.iter().for_each(|text| {
                use_app()
                    .downloads
                    .start(&format!("{stem}-report.{extension}"), text.as_bytes())
            });
        });
    };
    view! {
        <button type="button" class="button quiet small" title="Download the report" on:click=start>
            <Icon icon=icons::DOWNLOAD />
            {label}
        </button>
    }
}
