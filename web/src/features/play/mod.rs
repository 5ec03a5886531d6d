//! Play: all models run together, token by token. A worker replays the moves for each scene.

mod clock;
mod lists;
mod offers;
mod player;
mod pools;
mod sequence;
mod tokens;
mod transport;

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_diagram::Party;
use unbraid_model::ActorId;
use unbraid_verify::play::{EventKind, Scene};
use unbraid_worker::jobs::{ModelId, Replay};

pub(crate) use player::{install, show_counterexample};

use crate::panes::{Arrangement, Pane, PaneGrid, PoolsOrPanes, SideBySide};
use crate::state::{query, use_app};
use crate::widgets::{IconButton, icons};
use player::use_player;

type SceneSignal = Signal<Option<Arc<Scene>>>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tab {
    Sequence,
    Messages,
    Transactions,
    Data,
}

pub(crate) fn prepare() -> ViewFn {
    let runs = |pane: &Pane| {
        matches!(
            pane,
            Pane::Model(ModelId::Global | ModelId::Local(_) | ModelId::Chain)
        )
    };
    let arrangement = Arrangement::new("panes.play", runs, |_| true);
    let (tab, is_wide) = (RwSignal::new(Tab::Sequence), RwSignal::new(false));
    let choice = SideBySide::new("side-by-side.play");
    ViewFn::from(move || view! { <PlayView choice arrangement tab is_wide /> })
}

#[component]
fn PlayView(
    choice: SideBySide,
    arrangement: Arrangement,
    tab: RwSignal<Tab>,
    is_wide: RwSignal<bool>,
) -> impl IntoView {
    let player = use_player();
    let played = query(move || {
        Some(Replay {
            edited: use_app().edited_files.get(),
            moves: player.moves(),
        })
    });
    let latest = move |_: Option<&_>| Some(Arc::new(played.answer.get()?.as_ref().clone()?.ok()?));
    let scene: SceneSignal = Memo::new_with_compare(latest, |_, _| true).into();
    let obstacle =
        Memo::new(
            move |_| match (played.failure.get(), played.answer.get().as_deref()) {
                (Some(failure), _) => Some(failure.to_string()),
                (_, Some(None)) => Some(
                    "The global model has errors. Fix them in the Model view to play it."
                        .to_owned(),
                ),
                (_, Some(Some(Err(problem)))) => Some(problem.message.clone()),
                _ => None,
            },
        );
    // Only a new answer says which moves were possible; until then the scene is merely behind.
    Effect::new(move || {
        let possible = scene.get().map(|scene| scene.history.len());
        if let Some(possible) = possible
            .filter(|it| *it < player.position.get_untracked() && !played.pending.get_untracked())
        {
            player.keep(possible);
        }
    });
    let current = Signal::derive(move || {
        scene
            .get()
            .filter(|it| !played.pending.get() && it.history.len() == player.position.get())
    });
    let is_busy = keep_moving(current);
    let is_busy = move || obstacle.read().is_none() && is_busy.get();
    let show = move |pane: Pane| tokens::pane(pane, scene);
    let panes = move || view! { <PaneGrid arrangement show /> };
    view! {
        <div class="play" class:wide=move || is_wide.get()>
            <PoolsOrPanes choice arrangement pools=move || pools::pools(scene) panes />
            <aside class="play-side" aria-label="The run" aria-busy=move || is_busy().to_string()>
                <transport::Transport current />
                <clock::Clock scene current />
                {move || obstacle.get().map(|why| view! { <p class="note warning play-obstacle">{why}</p> })}
                <offers::Next scene />
                <div class="play-tabs">
                    <Tabs scene tab />
                    <IconButton
                        icon=Signal::derive(move || if is_wide.get() { icons::RESTORE } else { icons::MAXIMISE })
                        label=Signal::derive(move || if is_wide.get() { "Narrow this panel" } else { "Widen this panel" }.to_owned())
                        class="quiet small"
                        on_press=move || is_wide.update(|wide| *wide = !*wide)
                    />
                </div>
                {move || match tab.get() {
                    Tab::Sequence => view! { <sequence::Sequence scene /> }.into_any(),
                    Tab::Messages => lists::events(scene, EventKind::Send),
                    Tab::Transactions => lists::events(scene, EventKind::Transaction),
                    Tab::Data => lists::data(scene),
                }}
            </aside>
        </div>
    }
}

/// Makes the moves that need no user. Returns whether the scene is about to change.
fn keep_moving(current: SceneSignal) -> Signal<bool> {
    let player = use_player();
    Effect::new(move || {
        let Some(scene) = current.get() else { return };
        match player.pause_before_next(&scene) {
            Some(pause) => {
                let timer = set_timeout_with_handle(move || player.advance(&scene), pause).ok();
                on_cleanup(move || timer.iter().for_each(TimeoutHandle::clear));
            }
            None if player.is_running.get_untracked() => player.is_running.set(false),
            None => {}
        }
    });
    on_cleanup(move || player.is_running.set(false));
    Signal::derive(move || {
        current
            .get()
            .is_none_or(|scene| player.pause_before_next(&scene).is_some())
    })
}

#[component]
fn Tabs(scene: SceneSignal, tab: RwSignal<Tab>) -> impl IntoView {
    let titles = [
        (Tab::Sequence, "Sequence"),
        (Tab::Messages, "Messages"),
        (Tab::Transactions, "Transactions"),
        (Tab::Data, "Data"),
    ];
    let button = move |(this, title): (Tab, &'static str)| {
        let waiting = move || {
            let count = scene
                .get()?
                .history
                .iter()
                .filter(|event| event.in_flight)
                .count();
            (this == Tab::Messages && count > 0)
                .then(|| view! { <span class="play-count" title="In flight">{count}<span class="visually-hidden">" in flight"</span></span> })
        };
        view! {
            <button type="button" aria-pressed=move || (tab.get() == this).to_string() on:click=move |_| tab.set(this)>
                {title}
                {waiting}
            </button>
        }
    };
    view! { <div class="segments" role="group" aria-label="Records">{titles.map(button)}</div> }
}

/// An actor's name, and the class that gives its colours.
fn party(actor: &ActorId) -> (String, String) {
    let model = use_app().document.model.read_untracked();
    let declared = model.actors.iter().find(|it| it.id == *actor);
    let name = if actor.is_chain() {
        "Chain"
    } else {
        model.actor_name(actor)
    };
    let colour = declared.map_or(Party::CHAIN_COLOUR, |it| it.colour);
    (name.to_owned(), format!("ub-c{colour}"))
}

/// An actor's name after a dot in its colour.
fn party_tag(actor: &ActorId) -> impl IntoView + use<> {
    let (name, colour) = party(actor);
    view! {
        <span class=format!("play-party {colour}")>
            <span class="pane-swatch" />
            <span class="ellipsis" dir="auto">{name}</span>
        </span>
    }
}
