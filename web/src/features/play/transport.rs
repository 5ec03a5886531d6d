//! The buttons and keys that move a run back and forth.

use leptos::ev;
use leptos::prelude::*;

use super::SceneSignal;
use super::player::use_player;
use crate::browser;
use crate::widgets::{Icon, IconButton, icons};

#[component]
pub(super) fn Transport(current: SceneSignal) -> impl IntoView {
    let player = use_player();
    let is_over = Memo::new(move |_| current.get().is_some_and(|scene| scene.offers.is_empty()));
    let cannot_go_back = Memo::new(move |_| player.earlier().is_none());
    let forward = move || {
        player.is_running.set(false);
        current
            .get_untracked()
            .iter()
            .for_each(|scene| player.step_forward(scene));
    };
    let toggle = move || player.is_running.update(|running| *running = !*running);
    let keys = window_event_listener(ev::keydown, move |event| {
        let is_modified =
            event.alt_key() || event.ctrl_key() || event.meta_key() || event.shift_key();
        if is_modified
            || event.default_prevented()
            || browser::happened_in(&event, "input, select, textarea, [role=menu]")
        {
            return;
        }
        match event.key().as_str() {
            "ArrowLeft" => player.step_back(),
            "ArrowRight" => forward(),
            "t" => (current.get_untracked().iter()).for_each(|scene| player.let_time_pass(scene)),
            " " if !browser::is_on_button(&event) => toggle(),
            _ => return,
        }
        event.prevent_default();
    });
    on_cleanup(move || keys.remove());
    view! {
        <div class="play-transport" role="group" aria-label="Playback">
            <IconButton icon=icons::FIRST label="Restart" disabled=cannot_go_back on_press=move || player.restart() />
            <IconButton icon=icons::CHEVRON_LEFT label="Step back" disabled=cannot_go_back on_press=move || player.step_back() />
            <IconButton icon=icons::CHEVRON_RIGHT label="Step forward" disabled=is_over on_press=forward />
            <button type="button" class="button play-run" title="Picks tasks and outcomes at random" disabled=is_over on:click=move |_| toggle()>
                <Icon icon=Signal::derive(move || if player.is_running.get() { icons::PAUSE } else { icons::PLAY }) />
                {move || if player.is_running.get() { "Pause" } else { "Let it run" }}
            </button>
            <span class="spacer" />
            <label class="play-every-step" title="Messages, transactions and waits also need your click">
                <input
                    type="checkbox"
                    prop:checked=move || player.is_manual.get()
                    on:change=move |event| player.is_manual.set(event_target_checked(&event))
                />
                "Every step"
            </label>
        </div>
    }
}
