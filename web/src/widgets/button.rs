//! A button with an icon for its only content.

use leptos::prelude::*;

use super::Icon;

/// `label` is both its tooltip and its name for screen readers.
#[component]
pub(crate) fn IconButton(
    #[prop(into)] icon: Signal<&'static str>,
    #[prop(into)] label: Signal<String>,
    #[prop(into)] on_press: Callback<()>,
    #[prop(into, optional)] disabled: MaybeProp<bool>,
    #[prop(default = "quiet")] class: &'static str,
) -> impl IntoView {
    view! {
        <button
            type="button"
            class=format!("button icon-only {class}")
            title=move || label.get()
            aria-label=move || label.get()
            disabled=move || disabled.get().unwrap_or_default()
            on:click=move |_| on_press.run(())
        >
            <Icon icon />
        </button>
    }
}
