//! Sets panes side by side.

use leptos::context::Provider;
use leptos::prelude::*;
use unbraid_page_logic::arrangement::row_length;

use super::{Arrangement, Pane};
use crate::browser;

/// Fills its parent with the panes of an arrangement.
#[component]
pub(crate) fn PaneGrid(
    arrangement: Arrangement,
    /// Shows one pane, in place of [`Pane::show`].
    #[prop(into, optional)]
    show: Option<Callback<Pane, AnyView>>,
) -> impl IntoView {
    let grid = NodeRef::<leptos::html::Div>::new();
    let size = RwSignal::new((0.0, 0.0));
    Effect::new(move || {
        if let Some(grid) = grid.get() {
            browser::watch_size(&grid, size);
        }
    });
    let shown = Memo::new(move |_| arrangement.shown());
    let cell = move |pane: Pane| {
        let content = match show {
            Some(show) => show.run(pane.clone()),
            None => pane.clone().show(),
        };
        let share = move || {
            let shown = shown.read();
            let are_whole: Vec<_> = shown.iter().map(Pane::is_whole).collect();
            let position = shown.iter().position(|it| *it == pane).unwrap_or(0);
            format!(
                "calc(100% / {} - 1px)",
                row_length(&are_whole, position, size.get())
            )
        };
        view! { <div class="pane-cell" style:flex-basis=share>{content}</div> }
    };
    view! {
        <div node_ref=grid class="pane-grid">
            <Provider value=arrangement>
                <For each=move || shown.get() key=Pane::clone children=cell />
            </Provider>
            <Show when=move || shown.read().is_empty()>
                <p class="empty">"Choose the models to show."</p>
            </Show>
        </div>
    }
}
