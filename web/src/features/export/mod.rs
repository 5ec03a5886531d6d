//! Downloads: the model, the generated files, and pictures.

mod contract;
mod picture;
mod png;
mod print;
mod warnings;

use leptos::prelude::*;
use unbraid_page_logic::file_names;
use unbraid_targets::Target;
use unbraid_worker::jobs::{ExportAll, ExportModel, Exported, Ledger, ModelId};

pub(crate) use picture::export_picture;
pub(super) use print::install;
pub(crate) use warnings::ExportDialog;

use crate::panes::{Pane, PictureItems};
use crate::state::{Request, ask, use_app};
use crate::widgets::{Menu, MenuItem, icons};
use contract::{ContractDownloads, LedgerChoice};
use picture::export_picture_of;
use warnings::warn_before;

/// Downloads the global model as a BPMN file, errors and all.
pub(crate) fn download_model() {
    let (app, name) = (use_app(), file_name(&ModelId::Global, "bpmn"));
    let asked_of = app.document.revision.get_untracked();
    let job = ExportModel {
        model: ModelId::Global,
        target: Target::Bpmn,
    };
    ask(job, move |file| {
        if deliver(&name, file) && app.document.revision.get_untracked() == asked_of {
            app.request(Request::NoteDownload);
        }
    });
}

#[component]
pub(crate) fn ExportMenu() -> impl IntoView {
    let (has_errors, ledger) = (use_app().document.has_errors, use_app().ledger);
    let archive = move |&target: &Target| {
        let export =
            move || warn_before(title_for(target), target, None, move || export_all(target));
        let hint = match (target, ledger.get()) {
            (Target::Bpmn, _) | (_, Ledger::Ethereum) => ".zip",
            (_, Ledger::Fabric) => "with Fabric, .zip",
        };
        view! { <MenuItem icon=icons::FOLDER label=target.label() hint disabled=has_errors.get_untracked() on_press=export /> }
    };
    let export_pools = || export_model(ModelId::Collaboration, Target::Bpmn);
    view! {
        <Menu label="Export" class="primary">
            <p class="section-title">"All generated models, for"</p>
            {has_errors.get_untracked().then(errors_note)}
            {move || Target::ALL.iter().map(archive).collect_view()}
            <MenuItem icon=icons::FILE label="One diagram with pools" hint=".bpmn" disabled=has_errors.get_untracked() on_press=export_pools />
            <hr />
            <p class="section-title">"For the chain"</p>
            <LedgerChoice />
            <ContractDownloads />
            <hr />
            <p class="section-title">"The global model"</p>
            <Formats id=ModelId::Global />
        </Menu>
    }
}

fn title_for(target: Target) -> String {
    match target {
        Target::Bpmn => "Export as plain BPMN".to_owned(),
        engine => format!("Export for {}", engine.label()),
    }
}

fn export_all(target: Target) {
    let name = format!("{}-{}.zip", model_stem(), target.keyword());
    let notes = use_app().document.import_warnings.get_untracked().to_vec();
    let ledger = use_app().ledger.get_untracked();
    ask(
        ExportAll {
            target,
            ledger,
            notes,
        },
        move |archive| {
            if deliver(&name, archive) && target != Target::Bpmn {
                let next = "README.md in the zip says what each party does next.";
                use_app().toasts.info(next);
            }
        },
    );
}

fn errors_note() -> impl IntoView {
    view! { <p class="note warning">"Fix the model’s errors first."</p> }
}

/// The items of the menu in a pane's title bar.
pub(crate) fn pane_items(pane: Pane) -> AnyView {
    match pane {
        Pane::Model(id) => view! { <Formats id /> }.into_any(),
        Pane::Contract => view! { <ContractDownloads /> }.into_any(),
    }
}

#[component]
fn Formats(id: ModelId) -> impl IntoView {
    let disabled = id != ModelId::Global && use_app().document.has_errors.get_untracked();
    let targets: &[Target] = if let ModelId::Local(_) = id {
        Target::ALL
    } else {
        &[Target::Bpmn]
    };
    let id = StoredValue::new(id);
    let file = move |&target: &Target| {
        let label = match target {
            Target::Bpmn => "BPMN file".to_owned(),
            engine => format!("BPMN file for {}", engine.label()),
        };
        view! { <MenuItem icon=icons::FILE label hint=".bpmn" disabled on_press=move || export_model(id.get_value(), target) /> }
    };
    view! {
        {disabled.then(errors_note)}
        {targets.iter().map(file).collect_view()}
        <PictureItems disabled on_press=move |medium| export_picture_of(id.get_value(), medium) />
    }
}

fn export_model(model: ModelId, target: Target) {
    let only = match &model {
        ModelId::Global => return download_model(),
        ModelId::Local(actor) => Some(actor.clone()),
        _ => None,
    };
    let download = move || {
        let (deliver, model) = (deliver_as(file_name(&model, "bpmn")), model.clone());
        ask(ExportModel { model, target }, deliver);
    };
    warn_before(title_for(target), target, only, download);
}

fn deliver_as(name: String) -> impl FnOnce(Exported) {
    move |exported| _ = deliver(&name, exported)
}

/// Returns whether the download has started.
fn deliver(name: &str, exported: Exported) -> bool {
    let contents = exported.map_err(|reason| use_app().toasts.error(reason));
    contents.is_ok_and(|contents| use_app().downloads.try_start(name, &contents))
}

fn model_stem() -> String {
    file_names::stem(use_app().document.model.read_untracked().label())
}

fn file_stem(model: &ModelId) -> String {
    match model {
        ModelId::Global => model_stem(),
        other => {
            let part = file_names::stem(&Pane::Model(other.clone()).key());
            format!("{}-{part}", model_stem())
        }
    }
}

fn file_name(model: &ModelId, extension: &str) -> String {
    format!("{}.{extension}", file_stem(model))
}
