//! Downloads of the contract.

use leptos::prelude::*;
use unbraid_targets::Target;
use unbraid_worker::jobs::{ExportContract, Ledger};
use web_sys::MouseEvent;

use super::{deliver_as, model_stem, warn_before};
use crate::state::{ask, use_app};
use crate::widgets::{MenuItem, icons};

/// Says for which ledger everything is exported. Its menu stays open, to show what that changes.
#[component]
pub(super) fn LedgerChoice() -> impl IntoView {
    let chosen = use_app().ledger;
    let choice = move |ledger: Ledger| {
        let is_chosen = move || (chosen.get() == ledger).to_string();
        let choose = move |event: MouseEvent| {
            event.stop_propagation();
            chosen.set(ledger);
        };
        view! { <button type="button" role="menuitemradio" tabindex="-1" aria-checked=is_chosen on:click=choose>{ledger.label()}</button> }
    };
    view! { <div class="segments ledgers" role="group" aria-label="Ledger">{Ledger::ALL.map(choice).collect_view()}</div> }
}

/// Menu items. The generated source comes alone as well, to update a folder that has its own hooks.
#[component]
pub(super) fn ContractDownloads() -> impl IntoView {
    move || downloads(use_app().ledger.get())
}

fn downloads(ledger: Ledger) -> impl IntoView {
    let (noun, source, extension) = match ledger {
        Ledger::Ethereum => ("Contract", "Process.sol", ".sol"),
        Ledger::Fabric => ("Chaincode", "process.go", ".go"),
    };
    let disabled = use_app().document.has_errors.get_untracked();
    let download = move |only: Option<&'static str>| {
        let archive = || format!("{}-{}.zip", model_stem(), noun.to_ascii_lowercase());
        let only = only.map(str::to_owned);
        let name = only.clone().unwrap_or_else(archive);
        ask(ExportContract { ledger, only }, deliver_as(name));
    };
    // The contract is the same for every engine, so only the import's warnings apply.
    let warned = move |only| {
        move || {
            let title = format!("Export the {}", noun.to_ascii_lowercase());
            warn_before(title, Target::Bpmn, None, move || download(only));
        }
    };
    view! {
        <MenuItem icon=icons::FOLDER label=format!("{noun}, with hooks for your code") hint=".zip" disabled on_press=warned(None) />
        <MenuItem icon=icons::FILE label=format!("{noun}, without hooks") hint=extension disabled on_press=warned(Some(source)) />
    }
}
