//! Keeps an imported file beside its model, so that the Original view, the signs and the report
//! are there whenever that model is opened.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use unbraid_worker::jobs::Opening;
use unbraid_worker::stored_original;

use super::{Imported, LARGE_FILE_BYTES, Source, importer, opened_models};
use crate::browser::originals;
use crate::state::{ask, use_app};

pub(super) fn install() {
    let app = use_app();
    let stored = Memo::new(move |_| (app.document.opened.get(), app.stored_key.get()));
    Effect::new(move |_| {
        let (model, key) = stored.get();
        match (key?, untrack(|| importer().current())) {
            // It has just been imported, or copied.
            (key, Some(imported)) => keep(&key, &imported.source),
            (key, None) => restore(key, model),
        }
        Some(())
    });
}

fn keep(key: &str, source: &Source) {
    // Reading a large file again would hold up every later opening of its model.
    if source.bytes.len() <= LARGE_FILE_BYTES
        && let Some(stored) =
            stored_original::encode(&source.file_name, &source.options, &source.bytes)
    {
        originals::write(key, &stored);
    }
}

fn restore(key: String, model: u32) {
    spawn_local(async move {
        let stored = originals::read(&key).await.unwrap_or_default();
        let Some((file_name, options, bytes)) = stored_original::decode(&stored) else {
            return;
        };
        let source = Source {
            file_name,
            options,
            bytes: bytes.into(),
            ..Source::default()
        };
        ask(source.job(), move |opening| {
            if let Opening::Opened {
                notes, comparison, ..
            } = opening
                && opened_models() == model
            {
                use_app().downloads.protect(&source.file_name);
                let imported = Imported::new(source, notes, comparison);
                importer().latest.set(Some(Arc::new(imported)));
            }
        });
    });
}
