//! What each party runs: as pools, or all models side by side.

use leptos::prelude::*;

use crate::panes::{Arrangement, Pane, PaneGrid, Pools, PoolsOrPanes, SideBySide};

pub(super) fn prepare() -> ViewFn {
    let arrangement = Arrangement::new(
        "panes.parties",
        |_| true,
        |pane| matches!(pane, Pane::Model(_) | Pane::Contract),
    );
    let choice = SideBySide::new("side-by-side.parties");
    ViewFn::from(move || {
        let panes = move || view! { <PaneGrid arrangement /> };
        view! { <PoolsOrPanes choice arrangement pools=|| view! { <Pools /> } panes /> }
    })
}
