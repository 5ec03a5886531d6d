//! How much time has passed in a run, and the button that lets more pass.

use leptos::prelude::*;

use super::SceneSignal;
use super::player::use_player;
use crate::state::use_app;
use crate::widgets::{Icon, icons};

/// `current` is the scene while no move is under way.
#[component]
pub(super) fn Clock(scene: SceneSignal, current: SceneSignal) -> impl IntoView {
    let (player, document) = (use_player(), use_app().document);
    let is_timed = Memo::new(move |_| {
        document.model.read().items().any(|item| {
            let waits = item.as_leaf().is_some_and(|task| task.trigger.is_some());
            waits || !item.events().is_empty() || !item.reminders().is_empty()
        })
    });
    let next = Memo::new(move |_| scene.get()?.next_timer.clone());
    let elapsed = move || match scene.get().and_then(|it| it.elapsed.clone()) {
        Some(elapsed) => format!("After {elapsed}"),
        None => "No time has passed".to_owned(),
    };
    let label = move || match next.get().map(|it| it.after) {
        Some(Some(after)) => format!("Let {after} pass"),
        Some(None) => "Fire what is due".to_owned(),
        None => "Let time pass".to_owned(),
    };
    let title = move || match next.get() {
        Some(next) => format!("Up to the next timer. {}", next.label),
        None => "No timer is running".to_owned(),
    };
    let pass = move |_| {
        if let Some(scene) = current.get_untracked() {
            player.let_time_pass(&scene);
        }
    };
    view! {
        <Show when=move || is_timed.get()>
            <div class="play-clock" role="group" aria-label="Time">
                <Icon icon=icons::CLOCK />
                <span class="ellipsis" role="status">{elapsed}</span>
                <span class="spacer" />
                <button
                    type="button"
                    class="button small"
                    title=title
                    aria-keyshortcuts="T"
                    disabled=move || next.read().is_none()
                    on:click=pass
                >
                    {label}
                </button>
            </div>
        </Show>
    }
}
