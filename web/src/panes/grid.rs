//! Sets panes side by side.

use leptos::context::Provider;
use leptos::prelude::*;

use super::{Arrangement, Pane};
use crate::browser;

/// Panes wrap into further rows rather than get narrower than this, in pixels.
const NARROWEST: f64 = 330.0;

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
            format!(
                "calc(100% / {} - 1px)",
                row_length(&shown.read(), &pane, size.get())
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

/// How many panes share a pane's row. Where there is the height for it, the whole models get rows
/// of their own, above the parties' shares.
fn row_length(shown: &[Pane], pane: &Pane, (width, height): (f64, f64)) -> usize {
    let most = ((width / NARROWEST) as usize).max(1);
    let is_one_group = shown.len() <= 2 || height < 420.0;
    let group = shown
        .iter()
        .filter(|it| is_one_group || it.is_whole() == pane.is_whole());
    let (count, at) = (
        group.clone().count().max(1),
        group.take_while(|it| *it != pane).count(),
    );
    // Four panes make a square, since diagrams need width more than height.
    let most = if shown.len() == 4 && count == 4 && !is_one_group {
        most.min(2)
    } else {
        most
    };
    let length = count.div_ceil(count.div_ceil(most));
    length.min(count - (at / length * length).min(count - 1))
}
