//! Downloads of the contract.

use leptos::prelude::*;
use unbraid_targets::Target;
use unbraid_worker::jobs::ExportContract;

use super::{deliver_as, model_stem, warn_before};
use crate::state::{ask, use_app};
use crate::widgets::{MenuItem, icons};

/// Menu items. `Process.sol` comes alone as well, to update a folder that has its own hooks.
#[component]
pub(super) fn ContractDownloads() -> impl IntoView {
    const PROCESS: &str = "Process.sol";
    let disabled = use_app().document.has_errors.get_untracked();
    let all = || {
        ask(
            ExportContract { only: None },
            deliver_as(format!("{}-contract.zip", model_stem())),
        )
    };
    let one = || {
        ask(
            ExportContract {
                only: Some(PROCESS.into()),
            },
            deliver_as(PROCESS.into()),
        )
    };
    // The contract is the same for every engine, so only the import's warnings apply.
    let warned = |download: fn()| {
        move || {
            warn_before(
                "Export the contract".to_owned(),
                Target::Bpmn,
                None,
                download,
            )
        }
    };
    view! {
        <MenuItem icon=icons::FOLDER label="Contract, with a first hooks file" hint=".zip" disabled on_press=warned(all) />
        <MenuItem icon=icons::FILE label="Contract, without hooks" hint=".sol" disabled on_press=warned(one) />
    }
}
