//! The buttons, the scrubber and the keys that move through the steps.

use std::time::Duration;

use leptos::ev;
use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::Stepper;
use crate::browser;
use crate::widgets::{IconButton, icons};

/// Long enough to read a step's sentence.
const PACE: Duration = Duration::from_millis(2200);

#[component]
pub(super) fn Transport(stepper: Stepper) -> impl IntoView {
    let Stepper {
        step,
        contents,
        is_playing,
        ..
    } = stepper;
    let last = Memo::new(move |_| contents.read().last);
    Effect::new(move || {
        let step = step.get();
        if !is_playing.get() {
            return;
        }
        if step >= last.get() {
            is_playing.set(false);
        } else if let Ok(timer) = set_timeout_with_handle(move || stepper.show(step + 1), PACE) {
            on_cleanup(move || timer.clear());
        }
    });
    let keys = window_event_listener(ev::keydown, move |event| on_key(stepper, &event));
    on_cleanup(move || keys.remove());
    let milestone = move |title: &'static str, at: usize| {
        let left = format!("{}%", (at * 1000 / last.get().max(1)) as f32 / 10.0);
        view! { <span class="milestone" style:left=left>{title}</span> }
    };
    view! {
        <div class="view-bar below transport" role="group" aria-label="Steps">
            <IconButton icon=icons::FIRST label="First step" on_press=move || stepper.jump(0) />
            <IconButton icon=icons::CHEVRON_LEFT label="Back" on_press=move || stepper.jump(step.get().saturating_sub(1)) />
            <IconButton
                icon=Signal::derive(move || if is_playing.get() { icons::PAUSE } else { icons::PLAY })
                label=Signal::derive(move || if is_playing.get() { "Pause" } else { "Play the steps" }.to_owned())
                class="primary"
                on_press=move || toggle_play(stepper)
            />
            <IconButton icon=icons::CHEVRON_RIGHT label="Forward" on_press=move || stepper.jump(step.get() + 1) />
            <IconButton icon=icons::LAST label="Last step" on_press=move || stepper.jump(last.get()) />
            <div class="scrubber">
                <input
                    type="range"
                    aria-label="Step"
                    min="0"
                    max=move || last.get()
                    // The browser clamps the value, so it is set again when the range grows.
                    prop:value=move || step.get().min(last.get())
                    on:input=move |event| stepper.jump(event_target_value(&event).parse().unwrap_or(0))
                />
                <div class="milestones" aria-hidden="true">
                    {move || {
                        let (pia, psa) = (contents.read().pia, contents.read().psa);
                        (psa > 0).then(|| view! { {(pia < psa).then(|| milestone("PiA", pia))} {milestone("PsA", psa)} })
                    }}
                </div>
            </div>
            <span class="step-count">{move || format!("Step {} of {}", step.get(), last.get())}</span>
        </div>
    }
}

fn toggle_play(stepper: Stepper) {
    let starts = !stepper.is_playing.get_untracked();
    if starts {
        stepper.show(
            (stepper.step.get_untracked() + 1) % (stepper.contents.read_untracked().last + 1),
        );
    }
    stepper.is_playing.set(starts);
}

/// A canvas that has the focus keeps the arrow keys for itself.
fn on_key(stepper: Stepper, event: &KeyboardEvent) {
    let is_taken =
        event.default_prevented() || event.alt_key() || event.ctrl_key() || event.meta_key();
    if is_taken || browser::happened_in(event, "input, textarea, select") {
        return;
    }
    let (step, contents) = (
        stepper.step.get_untracked(),
        stepper.contents.get_untracked(),
    );
    let mut starts = contents.chapters.iter().map(|chapter| chapter.first);
    match event.key().as_str() {
        "ArrowLeft" => stepper.jump(step.saturating_sub(1)),
        "ArrowRight" => stepper.jump(step + 1),
        "ArrowUp" => stepper.jump(starts.rfind(|first| *first < step).unwrap_or(0)),
        "ArrowDown" => stepper.jump(starts.find(|first| *first > step).unwrap_or(step)),
        "Home" => stepper.jump(0),
        "End" => stepper.jump(contents.last),
        " " if !browser::is_on_button(event) => toggle_play(stepper),
        _ => return,
    }
    event.prevent_default();
}
