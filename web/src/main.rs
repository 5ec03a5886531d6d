//! The modeller as a static page. `docs/architecture.md` has a map of it.

// `#[component]` makes every component's props `pub`.
#![allow(unreachable_pub)]

mod browser;
mod canvas;
mod features;
mod panes;
mod remarks;
mod shell;
mod state;
mod views;
mod widgets;
mod workers;

use leptos::prelude::*;

fn main() {
    console_error_panic_hook::set_once();
    if let Some(loading) = document().get_element_by_id("loading") {
        loading.remove();
    }
    leptos::mount::mount_to_body(|| {
        state::App::install(shell::carry_out);
        features::install();
        view! { <shell::Shell /> }
    });
}
