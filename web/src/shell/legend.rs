//! What the signs of the notation mean.

use leptos::prelude::*;
use unbraid_diagram::svg;

use crate::features::import;
use crate::widgets::{Dialog, Icon, icons};

#[component]
pub(super) fn LegendButton() -> impl IntoView {
    let is_open = RwSignal::new(false);
    let entry = |(sign, name, meaning): (String, &'static str, &'static str)| {
        view! {
            <li>
                <span class="legend-sign" inner_html=sign />
                <div>
                    <h3>{name}</h3>
                    <p class="muted">{meaning}</p>
                </div>
            </li>
        }
    };
    view! {
        <button type="button" class="button quiet small" on:click=move |_| is_open.set(true)>
            <Icon icon=icons::LEGEND />
            "Legend"
        </button>
        <Show when=move || is_open.get()>
            <Dialog title="Legend" wide=true on_close=move || is_open.set(false)>
                <ul class="legend" tabindex="0" aria-label="Signs">
                    {svg::legend().into_iter().map(|it| (it.svg, it.name, it.meaning)).chain(import::legend()).map(entry).collect_view()}
                </ul>
            </Dialog>
        </Show>
    }
}
