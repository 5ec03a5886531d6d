//! From keys to actions.

use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::prelude::wasm_bindgen;
use web_sys::KeyboardEvent;

use super::{Action, GROUPS, REDO, Scope, UNDO};
use crate::browser;
use crate::features::editor::command::Command;
use crate::features::editor::state::use_editor;
use crate::state::{View, use_app};

const TEXT_BOXES: &str = "input, textarea, select, [contenteditable]";
/// What Enter and Space belong to.
const PRESSABLE: &str = "button, a, summary, input, textarea, select";

pub(in crate::features::editor) fn listen() {
    let editor = use_editor();
    window_event_listener(ev::keydown, move |event| untrack(|| on_key(&event)));
    window_event_listener(ev::keyup, move |event| {
        if event.code() == "Space" {
            editor.is_space_held.set(false);
        }
    });
    window_event_listener(ev::blur, move |_| editor.is_space_held.set(false));
}

fn on_key(event: &KeyboardEvent) {
    let editor = use_editor();
    editor.is_touched.set_value(false);
    if event.default_prevented() {
        return;
    }
    let chord = chord(event);
    if matches!(chord.as_str(), " " | "Enter") && browser::happened_in(event, PRESSABLE) {
        return;
    }
    if chord == " " {
        return editor.is_space_held.set(true);
    }
    let mut actions = GROUPS.iter().flat_map(|(_, actions)| *actions);
    let found = actions.find(|action| action.keys.contains(&chord.as_str()));
    let Some(action) = found.filter(|action| is_in_scope(action, event, &chord)) else {
        return;
    };
    event.prevent_default();
    if browser::happened_in(event, TEXT_BOXES) {
        // Leaving the box commits what was typed, so that a saved file has it.
        use_app().active_viewport().focus();
    }
    Command::Action(action).run(None);
}

/// Lets the model's history have its keys where the page's shortcuts do not reach: in a dialog, or
/// in a box that holds nothing new. There the browser would undo the text, and not the edit.
pub(in crate::features::editor) fn undo_or_redo(event: &KeyboardEvent) {
    let chord = chord(event);
    let mut actions = [&UNDO, &REDO].into_iter();
    if let Some(action) = actions.find(|action| action.keys.contains(&chord.as_str())) {
        event.prevent_default();
        Command::Action(action).run(None);
    }
}

fn is_in_scope(action: &Action, event: &KeyboardEvent, chord: &str) -> bool {
    let is_typing = browser::happened_in(event, TEXT_BOXES);
    let is_dragging = use_editor().dragged.read().is_some();
    match action.scope {
        _ if is_dragging => chord == "Escape",
        Scope::Everywhere => true,
        Scope::Page => !is_typing,
        Scope::Drawing => {
            let copies_text = chord == "Mod+C" && has_selected_text();
            let is_drawing =
                use_app().view.get() == View::Model && !browser::happened_in(event, ".pane");
            is_drawing && !is_typing && !copies_text
        }
    }
}

fn has_selected_text() -> bool {
    #[wasm_bindgen]
    extern "C" {
        #[wasm_bindgen(js_name = getSelection)]
        fn selected_text() -> Option<js_sys::Object>;
    }
    selected_text().is_some_and(|text| text.to_string().length() > 0)
}

/// A key press as the table writes it.
fn chord(event: &KeyboardEvent) -> String {
    let (key, code) = (event.key(), event.code());
    let has_mod = event.ctrl_key() || event.meta_key();
    let key = match (
        key.as_str(),
        code.strip_prefix("Key"),
        code.strip_prefix("Digit"),
    ) {
        ("+" | "=", ..) => "Plus".to_owned(),
        ("-", ..) => "Minus".to_owned(),
        // Some layouts have other letters on these keys, or digits only with Shift.
        (key, Some(letter), _) if !key.is_ascii() => letter.to_owned(),
        (_, _, Some(digit)) if has_mod => digit.to_owned(),
        (key, ..) if key.len() == 1 => key.to_ascii_uppercase(),
        (key, ..) => key.trim_start_matches("Arrow").to_owned(),
    };
    // For a sign, Shift is only the way to type it.
    let is_sign = key == "Plus" || !key.starts_with(|first: char| first.is_ascii_alphabetic());
    let modifiers = [
        ("Mod+", has_mod),
        ("Alt+", event.alt_key()),
        ("Shift+", event.shift_key() && !is_sign),
    ];
    let held = modifiers
        .into_iter()
        .filter_map(|(name, is_held)| is_held.then_some(name));
    held.chain([key.as_str()]).collect()
}

/// A chord as this computer's keyboard shows it.
pub(super) fn spell(chord: &str) -> String {
    let is_apple = window()
        .navigator()
        .user_agent()
        .is_ok_and(|it| it.contains("Mac OS"));
    let keys = chord.split('+').map(|key| match key {
        "Mod" if is_apple => "Cmd",
        "Mod" => "Ctrl",
        "Alt" if is_apple => "Option",
        key => key,
    });
    keys.collect::<Vec<_>>().join("+")
}
