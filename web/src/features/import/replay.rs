//! Plays the run in which a collaboration gets stuck, on its own diagram.

use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;
use unbraid_bpmn::{Original, SpotKind};
use unbraid_diagram::Point;
use web_sys::{KeyboardEvent, ScrollIntoViewOptions, ScrollLogicalPosition};

use super::original::{go_to, highlight};
use crate::state::Viewport;
use crate::widgets::{Icon, IconButton, icons};

const PACE: Duration = Duration::from_millis(1100);

/// Begins at the last moment, which shows the whole run and where it ends.
#[derive(Clone, Copy)]
pub(super) struct Replay {
    original: StoredValue<Arc<Original>>,
    last: usize,
    now: RwSignal<usize>,
    is_playing: RwSignal<bool>,
}

impl Replay {
    /// Nothing if the diagram has no run.
    pub(super) fn of(original: &Arc<Original>, viewport: Viewport) -> Option<Self> {
        let last = original.run.len().checked_sub(1)?;
        let replay = Self {
            original: StoredValue::new(original.clone()),
            last,
            now: RwSignal::new(last),
            is_playing: RwSignal::new(false),
        };
        Effect::new(move |before: Option<()>| {
            let (now, original) = (replay.now.get(), replay.original.get_value());
            if let Some(spot) = original.run[now]
                .passed
                .first()
                .filter(|_| before.is_some())
            {
                go_to(viewport, original.spots[*spot].bounds);
            }
            request_animation_frame(scroll_to_current);
        });
        Effect::new(move || {
            let now = replay.now.get();
            if replay.is_playing.get() {
                let advance = move || {
                    replay.now.set(last.min(now + 1));
                    replay.is_playing.set(now + 1 < last);
                };
                let timer = set_timeout_with_handle(advance, PACE).ok();
                on_cleanup(move || timer.into_iter().for_each(|it| it.clear()));
            }
        });
        Some(replay)
    }

    fn show(self, moment: usize) {
        self.is_playing.set(false);
        self.now.set(moment.min(self.last));
    }

    fn step(self, by: isize) {
        self.show(self.now.get_untracked().saturating_add_signed(by));
    }

    fn toggle(self) {
        if self.now.get_untracked() == self.last {
            self.show(0);
        }
        self.is_playing.update(|it| *it = !*it);
    }

    pub(super) fn press(self, event: &KeyboardEvent) {
        if event.default_prevented() || event.alt_key() || event.ctrl_key() || event.meta_key() {
            return;
        }
        match event.key().as_str() {
            "ArrowLeft" => self.step(-1),
            "ArrowRight" => self.step(1),
            "Home" => self.show(0),
            "End" => self.show(self.last),
            _ => return,
        }
        event.prevent_default();
    }

    /// The way so far, and the tokens. Tracked.
    pub(super) fn highlights(self) -> String {
        let (now, original) = (self.now.get(), self.original.get_value());
        let mut classes = vec![None; original.spots.len()];
        for (position, moment) in original.run[..=now].iter().enumerate() {
            let class = match position {
                _ if position == self.last => "stuck",
                _ if position == now => "current",
                _ => "passed",
            };
            moment
                .passed
                .iter()
                .for_each(|it| classes[*it] = Some(class));
        }
        let mut out = String::new();
        for (spot, class) in original.spots.iter().zip(classes) {
            class
                .into_iter()
                .for_each(|it| highlight(&mut out, spot, it));
        }
        for spot in original.run[now]
            .tokens
            .iter()
            .map(|it| &original.spots[*it])
        {
            let Point { x, y } = spot.seat;
            let path = match spot.kind {
                SpotKind::Message => "m-11-8h22v16h-22zl11 9 11-9",
                _ => "m0-8a8 8 0 1 0 .01 0z",
            };
            _ = write!(out, r#"<path class="run-token" d="M{x} {y}{path}"/>"#);
        }
        out
    }
}

fn scroll_to_current() {
    if let Ok(Some(step)) = document().query_selector(".replay [aria-current]") {
        let options = ScrollIntoViewOptions::new();
        options.set_block(ScrollLogicalPosition::Nearest);
        step.scroll_into_view_with_scroll_into_view_options(&options);
    }
}

#[component]
pub(super) fn ReplayPanel(replay: Replay) -> impl IntoView {
    let (now, is_playing, last) = (replay.now, replay.is_playing, replay.last);
    let original = replay.original.get_value();
    let step = |position: usize| {
        view! {
            <li aria-current=move || (now.get() == position).then_some("step") on:click=move |_| replay.show(position)>
                {original.run[position].sentence.clone()}
            </li>
        }
    };
    let steps = (0..=last).map(step).collect_view();
    let spoken = move || replay.original.read_value().run[now.get()].sentence.clone();
    view! {
        <section class="replay" aria-label="The shortest run there">
            <div class="row">
                <h3>"The shortest run there"</h3>
                <span class="spacer" />
                <span class="muted">{move || format!("{} of {}", now.get() + 1, last + 1)}</span>
            </div>
            <div class="row">
                <button type="button" class="button" autofocus on:click=move |_| replay.toggle()>
                    <Icon icon=Signal::derive(move || if is_playing.get() { icons::PAUSE } else { icons::PLAY }) />
                    {move || if is_playing.get() { "Pause" } else { "Play the run" }}
                </button>
                <span class="spacer" />
                <IconButton icon=icons::FIRST label="First step (Home)" on_press=move || replay.show(0) />
                <IconButton icon=icons::CHEVRON_LEFT label="Step back (Left)" on_press=move || replay.step(-1) />
                <IconButton icon=icons::CHEVRON_RIGHT label="Step forward (Right)" on_press=move || replay.step(1) />
                <IconButton icon=icons::LAST label="Last step (End)" on_press=move || replay.show(last) />
            </div>
            <ol tabindex="0" aria-label="Steps">{steps}</ol>
            <p class="visually-hidden" role="status">{spoken}</p>
        </section>
    }
}
