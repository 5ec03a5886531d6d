//! Which panes a view shows.

use leptos::prelude::*;
use unbraid_page_logic::arrangement::Switches;

use super::Pane;
use super::frame::Swatch;
use crate::browser;
use crate::state::use_app;

/// Components below a [`PaneGrid`](super::PaneGrid) find it in their context.
#[derive(Clone, Copy)]
pub(crate) struct Arrangement {
    pub(super) maximised: RwSignal<Option<Pane>>,
    /// The preference that keeps the switches.
    name: &'static str,
    switches: RwSignal<Switches>,
    is_offered: fn(&Pane) -> bool,
    is_default: fn(&Pane) -> bool,
}

impl Arrangement {
    pub(crate) fn new(
        name: &'static str,
        is_offered: fn(&Pane) -> bool,
        is_default: fn(&Pane) -> bool,
    ) -> Self {
        Self {
            maximised: RwSignal::new(None),
            name,
            switches: RwSignal::new(Switches::decode(
                &browser::preference(name).unwrap_or_default(),
            )),
            is_offered,
            is_default,
        }
    }

    fn offered(self) -> Vec<Pane> {
        let mut panes = Pane::all(&use_app().document.model.read());
        panes.retain(self.is_offered);
        panes
    }

    fn is_on(self, pane: &Pane) -> bool {
        let switched = self.switches.read().get(&pane.key());
        switched.unwrap_or_else(|| (self.is_default)(pane))
    }

    /// The panes on screen. Tracked.
    pub(crate) fn shown(self) -> Vec<Pane> {
        let mut panes = self.offered();
        match self.maximised.get().filter(|pane| panes.contains(pane)) {
            Some(pane) => panes = vec![pane],
            None => panes.retain(|pane| self.is_on(pane)),
        }
        panes
    }

    pub(super) fn set_on(self, pane: &Pane, on: bool) {
        self.maximised.set(None);
        self.switches.update(|it| it.set(pane.key(), on));
        browser::set_preference(self.name, &self.switches.read_untracked().encode());
    }
}

/// A switch for each pane.
#[component]
pub(crate) fn PaneToggles(arrangement: Arrangement) -> impl IntoView {
    let model = use_app().document.model;
    let shown = Memo::new(move |_| arrangement.shown());
    let toggle = move |pane: Pane| {
        let pane = StoredValue::new(pane);
        let is_shown = move || shown.read().contains(&pane.read_value());
        view! {
            <button
                type="button"
                class="chip"
                data-toggle=pane.read_value().key()
                title=pane.read_value().subtitle()
                aria-pressed=move || is_shown().to_string()
                on:click=move |_| arrangement.set_on(&pane.get_value(), !is_shown())
            >
                <Swatch pane=pane.get_value() />
                <span class="ellipsis" dir="auto">{move || pane.read_value().title(&model.read())}</span>
            </button>
        }
    };
    view! {
        <div class="chips" role="group" aria-label="Panes">
            <For each=move || arrangement.offered() key=Pane::clone children=toggle />
        </div>
    }
}
