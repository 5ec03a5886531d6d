//! The model before and after a step.

use leptos::prelude::*;
use unbraid_page_logic::file_names;
use unbraid_worker::jobs::{DrawStep, Highlight, Side};

use super::Stepper;
use crate::panes::{DerivedCanvas, PictureItems};
use crate::state::{self, Request, Viewport, query, use_app};
use crate::widgets::{Menu, icons};

/// Each highlight's CSS class, which is also its word in the key.
const CLASSES: [(Highlight, &str); 4] = [
    (Highlight::Matched, "matched"),
    (Highlight::Removed, "removed"),
    (Highlight::Added, "added"),
    (Highlight::Changed, "changed"),
];

#[component]
pub(super) fn Picture(stepper: Stepper, side: Side) -> impl IntoView {
    let Stepper { step, contents, .. } = stepper;
    let viewport = Viewport::new();
    let drawn = query(move || {
        Some(DrawStep {
            step: step.get(),
            side,
            width: viewport.row_width.get()?,
        })
    });
    let diagram =
        Signal::derive(move || Some(drawn.answer.get()?.as_ref().as_ref()?.0.diagram.clone()));
    let marks = Memo::new(move |_| {
        let answer = drawn.answer.get();
        let highlights = answer
            .iter()
            .flat_map(|it| it.as_ref())
            .flat_map(|(_, highlights)| highlights);
        let class = |highlight| {
            CLASSES
                .iter()
                .find(|it| it.0 == highlight)
                .map_or("", |it| it.1)
        };
        highlights
            .map(|(key, highlight)| (key.clone(), class(*highlight)))
            .collect::<Vec<_>>()
    });
    let key = move || {
        let used = CLASSES
            .iter()
            .filter(|(_, class)| marks.read().iter().any(|mark| mark.1 == *class));
        used.map(|&(_, class)| view! { <span class=format!("step-key {class}")>{class}</span> })
            .collect_view()
    };
    let (pane, title) = match side {
        Side::Before => ("before", "Before"),
        Side::After => ("after", "After"),
    };
    let title = Signal::derive(move || if step.get() == 0 { "Global" } else { title }.to_owned());
    let stage = move || {
        let (step, contents) = (step.get(), contents.read());
        let applied = match side {
            Side::Before => step.saturating_sub(1).min(contents.psa),
            Side::After => step,
        };
        match applied {
            _ if step == 0 => "what all agree on",
            _ if applied > contents.psa => "one party’s model",
            _ if applied == contents.psa => "the PsA, with every message and transaction",
            _ if applied == contents.pia => "the PiA, with all that must be told",
            0 => "the global model",
            _ if applied < contents.pia => "adding who tells whom what",
            _ => "choosing message or chain",
        }
    };
    let export = move |medium| {
        let (app, step) = (use_app(), step.get_untracked());
        let stem = file_names::stem(app.document.model.read_untracked().label());
        if let Some(diagram) = diagram.get_untracked() {
            let picture = state::Picture {
                diagram,
                name: format!("{pane} step {step}"),
                file_stem: format!("{stem}-step-{step}-{pane}"),
            };
            app.request(Request::ExportPicture(picture, medium));
        }
    };
    let absence = Signal::derive(move || drawn.answer.get().map(|_| ""));
    view! {
        <section class="pane" role="group" data-pane=pane aria-label=title aria-busy=move || drawn.pending.get().to_string()>
            <div class="pane-head">
                <h2>{title}</h2>
                <span class="pane-subtitle ellipsis">{stage}</span>
                {key}
                <Menu label="Download" icon=icons::DOWNLOAD icon_only=true class="quiet small">
                    <PictureItems on_press=export />
                </Menu>
            </div>
            <div class="pane-body">
                <DerivedCanvas diagram viewport label=title marks=marks.into() follows_marks=true absence failure=drawn.failure />
            </div>
        </section>
    }
}
