//! The list of all shortcuts.

use leptos::prelude::*;

use super::GROUPS;
use super::keys::spell;
use crate::features::editor::state::use_editor;
use crate::widgets::Dialog;

/// What the canvas and the pointer do, beside the actions.
const MOVES: [(&str, &[&str]); 8] = [
    ("Previous or next shape", &["Left", "Right"]),
    ("Shape or data above or below", &["Up", "Down"]),
    ("Start or end", &["Home", "End"]),
    ("Extend the selection", &["Shift+arrow", "Shift+click"]),
    ("Select an area by pointer", &["Shift+drag"]),
    ("Rename by pointer", &["Double-click"]),
    ("Pan", &["Wheel", "Space+drag"]),
    ("Zoom", &["Mod+wheel", "Pinch"]),
];

#[component]
pub(in crate::features::editor) fn ShortcutSheet() -> impl IntoView {
    let is_shown = use_editor().shows_shortcuts;
    let groups = || {
        let actions = GROUPS.iter().map(|(title, actions)| {
            group(
                title,
                actions
                    .iter()
                    .map(|action| (action.label, action.keys))
                    .collect(),
            )
        });
        actions
            .chain([group("Move around", MOVES.into())])
            .collect_view()
    };
    view! {
        <Show when=move || is_shown.get()>
            <Dialog title="Shortcuts" wide=true on_close=move || is_shown.set(false)>
                <div class="shortcuts" tabindex="0" role="group" aria-label="All shortcuts">{groups()}</div>
            </Dialog>
        </Show>
    }
}

fn group(title: &'static str, entries: Vec<(&'static str, &'static [&'static str])>) -> AnyView {
    let entry = |(label, keys): (&'static str, &[&str])| {
        let keys = keys
            .iter()
            .map(|chord| view! { <kbd>{spell(chord)}</kbd> })
            .collect_view();
        view! {
            <div>
                <dt>{label.trim_end_matches('…')}</dt>
                <dd>{keys}</dd>
            </div>
        }
    };
    view! {
        <section>
            <h3 class="section-title">{title}</h3>
            <dl>{entries.into_iter().map(entry).collect_view()}</dl>
        </section>
    }
    .into_any()
}
