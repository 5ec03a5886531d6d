//! All generated models in one picture, or else the panes side by side.

use std::collections::BTreeSet;

use leptos::prelude::*;
use unbraid_model::ActorId;
use unbraid_worker::jobs::{DrawPools, ModelId};

use super::frame::DownloadMenu;
use super::pool_heads::PoolHeads;
use super::{Arrangement, DerivedCanvas, OutOfDate, Pane, PaneToggles};
use crate::browser;
use crate::canvas::{DiagramSignal, Marks};
use crate::state::{Viewport, feature_state, query, use_app};

const POOLS: Pane = Pane::Model(ModelId::Collaboration);

/// What the user has chosen to see of the pools. It is the same in every view.
#[derive(Clone, Copy)]
struct Detail {
    folded: RwSignal<BTreeSet<ActorId>>,
    shows_data: RwSignal<bool>,
}

impl Detail {
    fn new() -> Self {
        let folded = RwSignal::<BTreeSet<_>>::default();
        Effect::watch(
            || use_app().document.opened.track(),
            move |(), _, _| folded.update(BTreeSet::clear),
            false,
        );
        Self {
            folded,
            shows_data: remembered("pools-data"),
        }
    }
}

/// A switch that is off at first, and that the browser keeps.
fn remembered(name: &'static str) -> RwSignal<bool> {
    let is_on = RwSignal::new(browser::preference(name).is_some_and(|it| it == "on"));
    Effect::watch(
        move || is_on.get(),
        move |&is_on, _, _| browser::set_preference(name, if is_on { "on" } else { "off" }),
        false,
    );
    is_on
}

/// Whether a view shows its panes in place of the pools.
#[derive(Clone, Copy)]
pub(crate) struct SideBySide(RwSignal<bool>);

impl SideBySide {
    /// The browser keeps the choice under `name`.
    pub(crate) fn new(name: &'static str) -> Self {
        Self(remembered(name))
    }
}

/// Fills a view with its `pools` or its `panes`, below a bar that switches between them.
#[component]
pub(crate) fn PoolsOrPanes(
    choice: SideBySide,
    arrangement: Arrangement,
    #[prop(into)] pools: ViewFn,
    #[prop(into)] panes: ViewFn,
) -> impl IntoView {
    let SideBySide(shows_panes) = choice;
    let is_side_by_side = Memo::new(move |_| shows_panes.get());
    let button = move |(title, this): (&'static str, bool)| {
        view! {
            <button type="button" aria-pressed=move || (is_side_by_side.get() == this).to_string() on:click=move |_| shows_panes.set(this)>
                {title}
            </button>
        }
    };
    let tools = move || match is_side_by_side.get() {
        true => view! { <PaneToggles arrangement /> }.into_any(),
        false => view! { <PoolTools /> }.into_any(),
    };
    view! {
        <div class="view-column">
            <div class="view-bar">
                <div class="segments pools-switch" role="group" aria-label="Picture">
                    {[("Pools", false), ("Side by side", true)].map(button)}
                </div>
                <span class="section-title">"Show"</span>
                {tools}
            </div>
            {move || if is_side_by_side.get() { panes.run() } else { pools.run() }}
        </div>
    }
}

#[component]
fn PoolTools() -> impl IntoView {
    let shows_data = feature_state(Detail::new).shows_data;
    view! {
        <div class="chips">
            <button type="button" class="chip" aria-pressed=move || shows_data.get().to_string() on:click=move |_| shows_data.update(|it| *it = !*it)>
                "Data objects"
            </button>
        </div>
        <OutOfDate />
        <DownloadMenu pane=POOLS />
    }
}

/// A pool for each party and one for the chain. A shape's key holds its
/// [`id_in_pool`](unbraid_diagram::id_in_pool).
#[component]
pub(crate) fn Pools(
    /// The canvas scrolls to the first.
    #[prop(into, optional)]
    marks: Signal<Marks>,
    /// Gives SVG to put on top, in the coordinates of the diagram.
    #[prop(into, optional)]
    overlay: Option<Callback<DiagramSignal, AnyView>>,
) -> impl IntoView {
    let Detail { folded, shows_data } = feature_state(Detail::new);
    let viewport = Viewport::new();
    let drawn = query(move || {
        Some(DrawPools {
            folded: folded.get().into_iter().collect(),
            shows_data: shows_data.get(),
        })
    });
    let diagram =
        Signal::derive(move || Some(drawn.answer.get()?.as_ref().as_ref()?.diagram.clone()));
    let absence = Signal::derive(move || drawn.answer.get().map(|_| "There are no pools yet."));
    let overlay = move || overlay.map(|overlay| overlay.run(diagram));
    let title = POOLS.title(&use_app().document.model.read_untracked());
    let label = format!("{title}: {}", POOLS.subtitle());
    view! {
        <section class="pools" role="group" aria-label=title data-pane=POOLS.key() aria-busy=move || drawn.pending.get().to_string()>
            <PoolHeads diagram viewport folded />
            <DerivedCanvas diagram viewport label marks follows_marks=true overlay absence failure=drawn.failure />
        </section>
    }
}
