//! The list of stages and rules, to jump to.

use leptos::prelude::*;
use unbraid_worker::jobs::{Chapter, Contents};
use web_sys::{ScrollIntoViewOptions, ScrollLogicalPosition};

use super::Stepper;

#[component]
pub(super) fn TableOfContents(stepper: Stepper) -> impl IntoView {
    let list = NodeRef::<leptos::html::Nav>::new();
    Effect::new(move || {
        stepper.step.track();
        request_animation_frame(move || {
            let list = list.try_get_untracked().flatten();
            if let Some(current) = list.and_then(|it| it.query_selector("[aria-current]").ok()?) {
                let options = ScrollIntoViewOptions::new();
                options.set_block(ScrollLogicalPosition::Nearest);
                current.scroll_into_view_with_scroll_into_view_options(&options);
            }
        });
    });
    let entries = move || {
        let Contents {
            chapters, pia, psa, ..
        } = stepper.contents.get();
        let between = |after: usize, until: usize| {
            let within = chapters
                .iter()
                .filter(|it| after < it.first && it.first <= until);
            within.map(|it| chapter(stepper, it)).collect_view()
        };
        view! {
            {stage(stepper, "Global model", 0)}
            {between(0, pia)}
            {stage(stepper, "Gives the PiA: who tells whom", pia)}
            {between(pia, psa)}
            {stage(stepper, "Gives the PsA: message or chain", psa)}
            {between(psa, usize::MAX)}
        }
    };
    view! { <nav node_ref=list class="step-contents" aria-label="Stages and rules">{entries}</nav> }
}

fn stage(stepper: Stepper, title: &'static str, step: usize) -> impl IntoView {
    view! {
        <button
            type="button"
            class="menu-item step-stage"
            class:reached=move || { stepper.step.get() >= step }
            aria-current=move || (step == 0 && stepper.step.get() == 0).then_some("step")
            on:click=move |_| stepper.jump(step)
        >
            {title}
        </button>
    }
}

fn chapter(stepper: Stepper, chapter: &Chapter) -> impl IntoView + use<> {
    let Chapter {
        rule,
        title,
        first,
        count,
    } = chapter.clone();
    let progress = Memo::new(move |_| {
        stepper
            .step
            .get()
            .checked_sub(first)
            .filter(|done| *done < count)
    });
    let tally = move || match progress.get() {
        _ if rule.is_none() => String::new(),
        Some(done) if count > 1 => format!("{}/{count}", done + 1),
        _ => count.to_string(),
    };
    view! {
        <button
            type="button"
            class="menu-item step-chapter"
            title=title.clone()
            aria-current=move || progress.get().map(|_| "step")
            on:click=move |_| stepper.jump(first)
        >
            {rule.map(|rule| view! { <span class="step-rule">{rule.keyword()}</span> })}
            <span class="ellipsis" dir="auto">{title.clone()}</span>
            <span class="menu-hint">{tally}</span>
        </button>
    }
}
