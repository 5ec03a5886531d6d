//! Light or dark.

use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use crate::browser;
use crate::widgets::{IconButton, icons};

/// The page follows the system until this is first pressed.
#[component]
pub(super) fn ThemeSwitch() -> impl IntoView {
    let system = window()
        .match_media("(prefers-color-scheme: dark)")
        .ok()
        .flatten();
    let system_is_dark = RwSignal::new(system.as_ref().is_some_and(|it| it.matches()));
    if let Some(system) = system {
        let query = system.clone();
        let on_change = Closure::<dyn Fn()>::new(move || system_is_dark.set(query.matches()));
        system.set_onchange(Some(on_change.into_js_value().unchecked_ref()));
    }
    let chosen = RwSignal::new(browser::preference("theme").map(|theme| theme == "dark"));
    let is_dark = move || chosen.get().unwrap_or_else(|| system_is_dark.get());
    let keyword = move || if is_dark() { "dark" } else { "light" };
    Effect::new(move || {
        _ = document()
            .document_element()
            .map(|root| root.set_attribute("data-theme", keyword()));
    });
    view! {
        <IconButton
            icon=Signal::derive(move || if is_dark() { icons::SUN } else { icons::MOON })
            label=Signal::derive(move || if is_dark() { "Light theme" } else { "Dark theme" }.to_owned())
            on_press=move || {
                chosen.set(Some(!is_dark()));
                browser::set_preference("theme", keyword());
            }
        />
    }
}
