//! All stored models as one download, which opens again.

use leptos::prelude::*;
use unbraid_model::text::list;
use unbraid_worker::jobs::{PackModels, UnpackModels, UnpackedModel};
use web_sys::File;

use super::autosave::use_autosave;
use super::{manager, storage};
use crate::browser;
use crate::state::{ask, use_app};

const FILE_NAME: &str = "unbraid-models.json";
/// Many times what a browser's storage holds.
const LARGEST_MIB: u32 = 200;

pub(super) fn is_backup(file: &File) -> bool {
    file.name().to_lowercase().ends_with(".json")
}

pub(super) fn download() {
    let (app, models) = (use_app(), storage::list());
    let stored = models
        .iter()
        .map(|(key, _)| storage::text(key).unwrap_or_default());
    let stored = stored.collect();
    ask(PackModels { stored }, move |packed| {
        let Some(packed) = packed else {
            return app.toasts.error("The file could not be written.");
        };
        if !app.downloads.try_start(FILE_NAME, &packed.bytes) {
            return;
        }
        let mut left_out = Vec::new();
        for (position, (key, header)) in models.into_iter().enumerate() {
            match packed.left_out.contains(&position) {
                true => left_out.push(header.name),
                false => storage::mark_in_file(&key, header.stamp),
            }
        }
        use_autosave().storage_changed.notify();
        report(
            "The download lacks what this release cannot read",
            &left_out,
        );
        if use_autosave().has_unsaved_work() {
            let message = "The download lacks the changes that are not saved. Save the open model as a file too.";
            app.toasts.error(message);
        }
    });
}

/// Adds the file's models to the stored ones, and replaces none.
pub(super) fn open(file: &File) {
    let toasts = use_app().toasts;
    if file.size() > f64::from(LARGEST_MIB << 20) {
        return toasts.error(format!(
            "The file is larger than the limit of {LARGEST_MIB} MiB."
        ));
    }
    browser::read_bytes(file, move |bytes| match bytes {
        Some(bytes) => ask(UnpackModels { bytes }, move |models| match models {
            Ok(models) => store(models),
            Err(reason) => toasts.error(reason),
        }),
        None => toasts.error("The browser could not read the file."),
    });
}

fn store(models: Vec<Result<UnpackedModel, String>>) {
    let (mut added, mut present) = (0, 0);
    let (mut damaged, mut refused) = (Vec::new(), Vec::new());
    for unpacked in models {
        match unpacked {
            Err(name) => damaged.push(name),
            Ok(it) if storage::find(&it.model).is_some() => present += 1,
            Ok(it) => {
                let key = storage::fresh_key();
                match storage::write(&key, &it.model, &it.import_warnings, None, it.saved) {
                    Ok(stamp) => {
                        storage::mark_in_file(&key, stamp);
                        added += 1;
                    }
                    Err(_) => refused.push(it.model.label().to_owned()),
                }
            }
        }
    }
    use_autosave().storage_changed.notify();
    super::persistence::request();
    let mut outcome = format!("Models added: {added}.");
    if present > 0 {
        outcome += &format!(" Already here: {present}.");
    }
    manager::show(outcome);
    report("Damaged in the file, and not added", &damaged);
    report(
        "Not added, since the browser’s storage is full or denied",
        &refused,
    );
}

fn report(problem: &str, names: &[String]) {
    if !names.is_empty() {
        let names = list(&Vec::from_iter(
            names.iter().map(|name| format!("“{name}”")),
        ));
        use_app().toasts.error(format!("{problem}: {names}."));
    }
}
