//! The table of subjects against parties.

use leptos::prelude::*;
use unbraid_diagram::Party as Palette;
use unbraid_verify::report::{Change, How, Knowledge, Level, Party, SubjectKind};

use super::badge::{self, Badges};
use super::sheet::{Sheet, SheetSignal, SubjectKey};
use crate::state::use_app;
use crate::widgets::{Icon, icons};

#[component]
pub(super) fn Table(sheet: SheetSignal) -> impl IntoView {
    let badges = badge::badges();
    let keys = Memo::new(move |_| {
        let sheet = sheet.get();
        let subjects = sheet.iter().flat_map(|it| &it.report.subjects);
        subjects
            .map(|it| (it.kind, it.id.clone()))
            .collect::<Vec<_>>()
    });
    let warnings = move || {
        let warning = |message: &String| {
            view! { <li class="note warning"><Icon icon=icons::ALERT /><span dir="auto"><b>"Perhaps sent in vain. "</b>{message.clone()}</span></li> }
        };
        Some(
            sheet
                .get()?
                .report
                .warnings
                .iter()
                .map(|it| warning(&it.message))
                .collect_view(),
        )
    };
    view! {
        <div class="report-scroll" hidden=move || keys.read().is_empty()>
            <table class="report-table report-knowledge">
                <thead>
                    <tr>
                        <th scope="col">"Data and decisions"</th>
                        {move || sheet.get().map(|it| it.report.parties.iter().map(column).collect_view())}
                    </tr>
                </thead>
                <tbody>
                    <For each=move || keys.get() key=Clone::clone children=move |key| row(key, sheet, badges) />
                </tbody>
            </table>
        </div>
        <p class="report-key muted" hidden=move || keys.read().is_empty()>
            "Filled: the party holds the value. Hollow: it is public, so the party could look it up. Dashed: only the hash."
        </p>
        <p class="empty" hidden=move || !keys.read().is_empty()>"This process has no data objects and no decisions yet."</p>
        <ul class="report-warnings">{warnings}</ul>
    }
}

pub(super) fn column(party: &Party) -> impl IntoView + use<> {
    view! { <th scope="col">{party_name(party)}</th> }
}

/// With its colour.
pub(super) fn party_name(party: &Party) -> impl IntoView + use<> {
    let model = use_app().document.model.read_untracked();
    let declared = model.actors.iter().find(|it| it.id == party.id);
    let colour = declared.map_or(Palette::CHAIN_COLOUR, |it| it.colour);
    view! {
        <span class="row"><span class=format!("pane-swatch ub-c{colour}") /><span class="report-party" dir="auto" title=party.name.clone()>{party.name.clone()}</span></span>
    }
}

fn row(key: SubjectKey, sheet: SheetSignal, badges: Badges) -> impl IntoView {
    let (kind, id) = key.clone();
    let key = StoredValue::new(key);
    let name = Signal::derive(move || {
        sheet
            .get()
            .and_then(|it| Some(it.subject(&key.read_value())?.name.clone()))
            .unwrap_or_default()
    });
    let cells = move || {
        let (sheet, key) = (sheet.get()?, key.read_value());
        Some(
            sheet
                .subject(&key)?
                .learners
                .iter()
                .map(|it| cell(it, &key, &sheet))
                .collect_view(),
        )
    };
    let below = match kind {
        SubjectKind::Data => badge::of_object(&id, name, badges),
        SubjectKind::Decision => view! { <small>"decision " {id.clone()}</small> }.into_any(),
    };
    view! {
        <tr data-subject=id>
            <th scope="row"><span dir="auto">{name}</span>{below}</th>
            {cells}
        </tr>
    }
}

fn cell(cell: &Knowledge, (row_kind, row): &SubjectKey, sheet: &Sheet) -> impl IntoView + use<> {
    let was = sheet.changes.iter().find_map(|change| match change {
        Change::Learns {
            kind,
            subject,
            party,
            levels,
        } if (kind, subject, party) == (row_kind, row, &cell.party) => Some(levels[0]),
        _ => None,
    });
    let mut warnings = sheet.report.warnings.iter();
    let is_in_vain = *row_kind == SubjectKind::Data
        && warnings.any(|it| it.subject == *row && it.party == cell.party);
    let why = cell.how.zip(cell.step.as_ref()).map(|(how, step)| {
        view! { <small dir="auto">{how.phrase()} " " <i>{step.name.clone()}</i></small> }
    });
    view! {
        <td class:changed=was.is_some() data-party=cell.party.to_string()>
            <span class=format!("report-level {}", cell.learns.word()) class:indirect={cell.how == Some(How::Public)}>
                {cell.learns.word()}
            </span>
            {is_in_vain.then(|| view! { <span class="tag warning">"may not need it"</span> })}
            {was.map(Level::word).map(|was| view! { <span class="report-was">"was " {was}</span> })}
            {why}
        </td>
    }
}
