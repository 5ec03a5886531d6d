//! A short tour. It points at parts of the page, which stay in use meanwhile.

use leptos::prelude::*;
use leptos::{ev, html};
use unbraid_page_logic::callout;
use web_sys::KeyboardEvent;

use crate::browser;
use crate::state::{View, feature_state, use_app};
use crate::widgets::{IconButton, icons};

/// The preference that is set once the tour has been taken or declined.
const OFFERED: &str = "tour";
const CURRENT_VIEW: &str = ".top-bar nav [aria-pressed=true]";

struct Stop {
    view: View,
    /// The selector of what it points at.
    target: &'static str,
    title: &'static str,
    text: &'static str,
}

const STOPS: [Stop; 7] = [
    Stop {
        view: View::Model,
        target: ".editable",
        title: "One process for all parties",
        text: "Draw here what several organisations agree on. Each colour is one of them. Unbraid splits it into a process for each, and a blockchain contract for what they should not take on trust.",
    },
    Stop {
        view: View::Model,
        target: ".palette",
        title: "No arrows to draw",
        text: "Drag a shape onto a flow, and it connects and places itself. The organisations are listed as actors: drag one onto a task to say who does it.",
    },
    Stop {
        view: View::Model,
        target: ".inspector",
        title: "Choose what the chain secures",
        text: "Select a task or a data object to set here whether it stays private, is recorded on the chain, or is left to the contract. Mistakes are listed under Checks, most with a fix.",
    },
    Stop {
        view: View::Model,
        target: "[data-pane=pia], [data-toggle=pia]",
        title: "The rest follows as you draw",
        text: "The PiA is your model plus who must tell whom what. The PsA adds whether a message or the chain carries that. The switches at the bottom show them, and each party’s own process.",
    },
    Stop {
        view: View::Parties,
        target: CURRENT_VIEW,
        title: "See each party’s share",
        text: "Parties shows the process that each organisation will run, and what passes between them. Select a step to find it everywhere.",
    },
    Stop {
        view: View::Play,
        target: CURRENT_VIEW,
        title: "Try a case",
        text: "Play runs all the processes together, one task at a time. Nothing leaves your browser.",
    },
    Stop {
        view: View::Model,
        target: ".top-bar-side.end",
        title: "Start your own",
        text: "Open starts a new model, or reads a BPMN file from another tool. Export gives each party the files for its engine. Help has a tutorial, the manual and a glossary.",
    },
];

#[derive(Clone, Copy)]
struct Progress {
    is_offered: RwSignal<bool>,
    stop: RwSignal<Option<usize>>,
    /// The view to return to.
    origin: StoredValue<View>,
}

fn progress() -> Progress {
    feature_state(|| Progress {
        is_offered: RwSignal::new(browser::preference(OFFERED).is_none()),
        stop: RwSignal::new(None),
        origin: StoredValue::new(View::Model),
    })
}

pub(super) fn start() {
    withdraw_offer();
    progress().origin.set_value(use_app().view.get_untracked());
    go_to(0);
}

fn withdraw_offer() {
    browser::set_preference(OFFERED, "offered");
    progress().is_offered.set(false);
}

fn go_to(stop: usize) {
    let view = STOPS
        .get(stop)
        .map_or(progress().origin.get_value(), |it| it.view);
    if use_app().view.get_untracked() != view {
        use_app().view.set(view);
    }
    progress().stop.set((stop < STOPS.len()).then_some(stop));
    if stop >= STOPS.len() {
        focus_help();
    }
}

fn end() {
    go_to(STOPS.len());
}

/// The focused button is about to go, and Help is where the tour is found again.
fn focus_help() {
    if let Ok(Some(button)) = document().query_selector(".help-menu button") {
        browser::focus(&button);
    }
}

/// Stands in the status bar, where it covers nothing, until it is answered.
#[component]
pub(crate) fn TourOffer() -> impl IntoView {
    let is_offered = progress().is_offered;
    let decline = || {
        withdraw_offer();
        focus_help();
    };
    view! {
        <div class="tour-offer" hidden=move || !is_offered.get()>
            <button type="button" class="button small primary" on:click=|_| start()>"New here? Take the tour"</button>
            <IconButton icon=icons::CLOSE label="No tour" class="quiet small" on_press=decline />
        </div>
    }
}

#[component]
pub(crate) fn Tour() -> impl IntoView {
    let stop = progress().stop;
    let is_on = Memo::new(move |_| stop.get().is_some());
    move || is_on.get().then(|| view! { <Card /> })
}

#[component]
fn Card() -> impl IntoView {
    let stop = progress().stop;
    let at = move || stop.get().unwrap_or(0);
    let (card, next) = (
        NodeRef::<html::Section>::new(),
        NodeRef::<html::Button>::new(),
    );
    // The styles of the ring and of the card.
    let styles = RwSignal::new((String::new(), String::new()));
    let arrange = move || {
        let card = card.try_get_untracked()??.get_bounding_client_rect();
        let target = document()
            .query_selector(STOPS[stop.get_untracked()?].target)
            .ok()?;
        let window = browser::window_size();
        let target = target.map(|it| it.get_bounding_client_rect());
        let edges = target.map_or([0.0, 0.0, window.0, window.1], |it| {
            [it.left(), it.top(), it.right(), it.bottom()]
        });
        let (x, y) = callout::place(edges, (card.width(), card.height()), window);
        let [left, top, right, bottom] = edges;
        let (width, height) = (right - left, bottom - top);
        let ring = format!("left:{left}px;top:{top}px;width:{width}px;height:{height}px");
        styles.try_set((ring, format!("left:{x}px;top:{y}px;opacity:1")))
    };
    Effect::new(move || {
        stop.track();
        use_app().view.track();
        request_animation_frame(move || _ = arrange());
    });
    Effect::new(move |_| next.get().map(|next| browser::focus(&next)));
    let resizing = window_event_listener(ev::resize, move |_| _ = arrange());
    on_cleanup(move || resizing.remove());
    let step = move |by: isize| go_to(untrack(at).saturating_add_signed(by));
    let on_key = move |event: KeyboardEvent| {
        event.stop_propagation();
        match event.key().as_str() {
            "Escape" => end(),
            "ArrowRight" => step(1),
            "ArrowLeft" => step(-1),
            _ => {}
        }
    };
    view! {
        <div class="tour-ring" style=move || styles.get().0 />
        <section node_ref=card class="tour stack" role="dialog" aria-label="Tour" aria-describedby="tour-text" style=move || styles.get().1 on:keydown=on_key>
            <div id="tour-text" aria-live="polite">
                <h2>{move || STOPS[at()].title}</h2>
                <p>{move || STOPS[at()].text}</p>
            </div>
            <div class="row">
                <span class="muted spacer">{move || format!("{} of {}", at() + 1, STOPS.len())}</span>
                <button type="button" class="button quiet" on:click=|_| end()>"Skip"</button>
                <button type="button" class="button" aria-disabled=move || (at() == 0).to_string() on:click=move |_| step(-1)>"Back"</button>
                <button node_ref=next type="button" class="button primary" on:click=move |_| step(1)>
                    {move || if at() + 1 < STOPS.len() { "Next" } else { "Done" }}
                </button>
            </div>
        </section>
    }
}
