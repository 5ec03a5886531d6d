//! All models side by side.

use leptos::prelude::*;

use crate::panes::{Arrangement, Pane, PaneGrid, PaneToggles};

pub(super) fn prepare() -> ViewFn {
    let arrangement = Arrangement::new(
        "panes.parties",
        |_| true,
        |pane| matches!(pane, Pane::Model(_) | Pane::Contract),
    );
    ViewFn::from(move || {
        view! {
            <div class="view-column">
                <div class="view-bar">
                    <span class="section-title">"Show"</span>
                    <PaneToggles arrangement />
                </div>
                <PaneGrid arrangement />
            </div>
        }
    })
}
