//! What surrounds the views: the top bar, the status bar and messages.

mod legend;
mod requests;
mod status_bar;
mod text_boxes;
mod theme;
mod top_bar;

use leptos::prelude::*;
use unbraid_diagram::svg;

pub(crate) use requests::carry_out;

use crate::features;
use crate::panes::DownloadItems;
use crate::state::{View, use_app};
use crate::views;
use crate::widgets::ToastStack;

#[component]
pub(crate) fn Shell() -> impl IntoView {
    let app = use_app();
    text_boxes::install();
    provide_context(DownloadItems(features::export::pane_items));
    let views: Vec<_> = View::ALL
        .iter()
        .map(|view| (*view, views::prepare(*view)))
        .collect();
    let current = Memo::new(move |_| app.view.get());
    let show_current = move || {
        let current = current.get();
        let shown = views.iter().find(|(view, _)| *view == current);
        shown.map(|(_, show)| untrack(|| show.run()))
    };
    let name = Memo::new(move |_| app.document.model.read().label().to_owned());
    Effect::new(move || document().set_title(&format!("{} – Unbraid", name.get())));
    view! {
        <style inner_html=svg::style_sheet() />
        <svg class="definitions" aria-hidden="true" inner_html=svg::defs() />
        <div class="shell">
            <top_bar::TopBar />
            <features::library::StorageWarning />
            <main class="view" data-view=move || current.get().title()>{show_current}</main>
            <status_bar::StatusBar />
        </div>
        <features::Layers />
        <ToastStack toasts=app.toasts />
    }
}
