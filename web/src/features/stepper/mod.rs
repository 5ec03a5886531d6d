//! The Rules view, which replays the transformation, and "Why is this here?", which leads into it.

mod contents;
mod pictures;
mod transport;
mod why;

use leptos::prelude::*;
use unbraid_worker::jobs::{Contents, Explain, Explanation, ListSteps, Side};
use wasm_bindgen::JsCast;
use web_sys::SvgElement;

pub(crate) use why::Why;

use crate::panes::OutOfDate;
use crate::state::{feature_state, query, use_app};

/// The step that the user is on, with the opened model that it belongs to. It outlasts the view.
#[derive(Clone, Copy, Default)]
struct Bookmark(RwSignal<(u32, usize)>);

fn bookmark() -> RwSignal<(u32, usize)> {
    feature_state(Bookmark::default).0
}

#[derive(Clone, Copy)]
struct Stepper {
    contents: Memo<Contents>,
    step: Memo<usize>,
    bookmark: RwSignal<(u32, usize)>,
    is_playing: RwSignal<bool>,
}

impl Stepper {
    /// Goes to a step, and stops playing.
    fn jump(self, step: usize) {
        self.is_playing.set(false);
        self.show(step);
    }

    fn show(self, step: usize) {
        let app = use_app();
        // It would compete with the step's highlights.
        if !app.selection.is_empty() {
            app.selection.clear();
        }
        let opened = app.document.opened.get_untracked();
        self.bookmark
            .set((opened, step.min(self.contents.read_untracked().last)));
    }
}

#[component]
pub(crate) fn RulesView() -> impl IntoView {
    let opened = use_app().document.opened;
    let bookmark = bookmark();
    let listed = query(|| Some(ListSteps));
    let contents = Memo::new(move |_| {
        listed
            .answer
            .get()
            .and_then(|it| (*it).clone())
            .unwrap_or_default()
    });
    let step = Memo::new(move |_| match bookmark.get() {
        (of, step) if of == opened.get() => step.min(contents.read().last),
        _ => 0,
    });
    let stepper = Stepper {
        contents,
        step,
        bookmark,
        is_playing: RwSignal::new(false),
    };
    let explained = query(move || {
        listed
            .answer
            .read()
            .is_some()
            .then(|| Explain::Step(step.get()))
    });
    let explanation = Memo::new(move |_| explained.answer.get().and_then(|it| (*it).clone()));
    let is_busy = move || listed.pending.get() || explained.pending.get();
    let has_result = Memo::new(move |_| step.get() > 0);
    view! {
        <contents::TableOfContents stepper />
        <div class="view-column" aria-busy=move || is_busy().to_string()>
            <div class="step-card" aria-live=move || if stepper.is_playing.get() { "off" } else { "polite" }>
                {move || explanation.get().map(explain)}
            </div>
            <div class="step-pictures" on:pointerup=|_| release_keys()>
                <pictures::Picture stepper side=Side::Before />
                <Show when=move || has_result.get()>
                    <pictures::Picture stepper side=Side::After />
                </Show>
            </div>
            <transport::Transport stepper />
        </div>
    }
}

/// After a pan, the arrow keys go on stepping. Only with a selection do they walk the diagram.
fn release_keys() {
    if use_app().selection.is_empty()
        && let Ok(Some(canvas)) = document().query_selector(".canvas-surface:focus")
    {
        _ = canvas.unchecked_into::<SvgElement>().blur();
    }
}

fn explain(
    Explanation {
        rule,
        title,
        pattern,
        why,
        ..
    }: Explanation,
) -> impl IntoView {
    let pattern = pattern.map(|(matches, effect)| {
        view! {
            <p class="step-pattern">
                <span class="section-title">"When"</span>
                <span>{matches}</span>
                <span class="section-title">"Then"</span>
                <span>{effect}</span>
            </p>
        }
    });
    view! {
        <div class="row">
            {rule.map(|rule| view! { <span class="tag accent">{rule.keyword()}</span> })}
            <h2 class="ellipsis">{title}</h2>
            <OutOfDate />
        </div>
        <p class="step-why">{why}</p>
        {pattern}
    }
}
