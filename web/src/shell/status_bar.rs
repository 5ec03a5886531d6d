//! The bar at the foot of the window.

use leptos::prelude::*;

use super::legend::LegendButton;
use crate::features::help::TourOffer;
use crate::features::library::SaveStatus;
use crate::features::stepper::Why;
use crate::state::use_app;

#[component]
pub(super) fn StatusBar() -> impl IntoView {
    let app = use_app();
    view! {
        <footer class="status-bar">
            <div class="status-hint">
                <p class="ellipsis">{move || app.view.get().hint()}</p>
                <Why />
            </div>
            <TourOffer />
            <SaveStatus />
            <LegendButton />
        </footer>
    }
}
