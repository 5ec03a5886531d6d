//! Help: the manual, and a tour of the page.

mod manual;
mod tour;

use leptos::prelude::*;

pub(crate) use manual::Manual;
pub(crate) use tour::{Tour, TourOffer};

use crate::widgets::{Menu, MenuItem, icons};

/// Its children are further items.
#[component]
pub(crate) fn HelpMenu(children: ChildrenFn) -> impl IntoView {
    view! {
        <div class="help-menu">
            <Menu label="Help">
                <MenuItem icon=icons::PLAY label="Take the tour" on_press=tour::start />
                <MenuItem icon=icons::PENCIL label="Tutorial" hint="five minutes" on_press=|| manual::open("tutorial") />
                <MenuItem icon=icons::BOOK label="Manual" on_press=manual::resume />
                <MenuItem icon=icons::INFO label="Glossary" on_press=|| manual::open("glossary") />
                {children()}
            </Menu>
        </div>
    }
}
