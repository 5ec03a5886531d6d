//! The bar at the foot of the window.

use leptos::prelude::*;

use super::legend::LegendButton;
use crate::features::library::SaveStatus;
use crate::state::use_app;

#[component]
pub(super) fn StatusBar() -> impl IntoView {
    let app = use_app();
    view! {
        <footer class="status-bar">
            <p class="status-hint ellipsis">{move || app.view.get().hint()}</p>
            <SaveStatus />
            <LegendButton />
        </footer>
    }
}
