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
        self.try_start(file_name, contents);
    }

    /// Likewise, and returns whether it has started.
    pub(crate) fn try_start(self, file_name: &str, contents: &[u8]) -> bool {
        let name =
            unbraid_page_logic::file_names::other_than(file_name, &self.originals.read_value());
        let has_started = browser::download(&name, contents).is_ok();
        if !has_started {
            let message = format!("The browser could not download {name}.");
            self.toasts.error(message);
        }
        has_started
    }
}
