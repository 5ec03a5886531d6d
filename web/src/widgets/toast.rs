//! Short messages at the foot of the window.

use std::time::Duration;

use leptos::prelude::*;

use super::{Icon, IconButton, icons};

const READING_TIME: Duration = Duration::from_secs(6);
const MOST_SHOWN: usize = 3;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Toast {
    text: String,
    is_error: bool,
}

/// The messages on show.
#[derive(Clone, Copy, Default)]
pub(crate) struct Toasts(RwSignal<Vec<Toast>>);

impl Toasts {
    /// Shows a message for a few seconds.
    pub(crate) fn info(self, text: impl Into<String>) {
        let toast = self.show(text.into(), false);
        set_timeout(move || self.dismiss(&toast), READING_TIME);
    }

    /// Shows a message until the user dismisses it.
    pub(crate) fn error(self, text: impl Into<String>) {
        self.show(text.into(), true);
    }

    fn show(self, text: String, is_error: bool) -> Toast {
        let toast = Toast { text, is_error };
        self.0.update(|shown| {
            shown.retain(|other| *other != toast);
            shown.push(toast.clone());
            shown.drain(..shown.len().saturating_sub(MOST_SHOWN));
        });
        toast
    }

    fn dismiss(self, toast: &Toast) {
        self.0.update(|shown| shown.retain(|other| other != toast));
    }
}

#[component]
pub(crate) fn ToastStack(toasts: Toasts) -> impl IntoView {
    let show = move |toast: Toast| {
        let Toast { text, is_error } = toast.clone();
        view! {
            <div class="toast" class:error=is_error>
                <Icon icon=if is_error { icons::ALERT } else { icons::INFO } />
                <span>{text}</span>
                <IconButton
                    icon=icons::CLOSE
                    label="Dismiss"
                    class="quiet small"
                    on_press=move || toasts.dismiss(&toast)
                />
            </div>
        }
    };
    view! {
        <div class="toasts" role="log" aria-label="Messages">
            <For each=move || toasts.0.get() key=Toast::clone children=show />
        </div>
    }
}
