//! Hands the user files.

use leptos::prelude::*;

use crate::browser;
use crate::widgets::Toasts;

#[derive(Clone, Copy)]
pub(crate) struct Downloads {
    /// The imported files' names, in lower case.
    originals: StoredValue<Vec<String>>,
    toasts: Toasts,
}

impl Downloads {
    pub(super) fn new(toasts: Toasts) -> Self {
        Self {
            originals: StoredValue::default(),
            toasts,
        }
    }

    /// Keeps downloads from taking the place of a file that was imported.
    pub(crate) fn protect(self, file_name: &str) {
        self.originals.write_value().push(file_name.to_lowercase());
    }

    /// The user is told if it fails.
    pub(crate) fn start(self, file_name: &str, contents: &[u8]) {
        let name =
            unbraid_page_logic::file_names::other_than(file_name, &self.originals.read_value());
        if browser::download(&name, contents).is_err() {
            let message = format!("The browser could not download {name}.");
            self.toasts.error(message);
        }
    }
}
