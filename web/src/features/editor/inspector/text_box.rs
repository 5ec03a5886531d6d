//! A box of the inspector in which one text of the model is typed.

use std::time::Duration;

use leptos::html;
use leptos::prelude::*;
use web_sys::{Event, HtmlTextAreaElement, KeyboardEvent};

use super::completion::Completion;
use crate::features::editor::actions::undo_or_redo;
use crate::features::editor::text::Text;
use crate::state::use_app;

/// Prose is saved once its writer has paused for this long.
const PAUSE: Duration = Duration::from_secs(1);

/// Commits on leaving and on Enter, so that a name is one step of the history. Prose takes Enter for
/// a line break, and is too much work to lose: it commits in pauses and on Escape.
pub(super) fn text_box(_: usize, text: Memo<Option<Text>>) -> AnyView {
    let app = use_app();
    // With the text, so that the box is refilled for another element of the same name.
    let stored = Memo::new(move |_| {
        let text = text.get()?;
        Some((text.value(&app.document.model.read()), text))
    });
    let value = move || stored.get().map(|(value, _)| value).unwrap_or_default();
    let is_prose = move || matches!(*text.read(), Some(Text::Documentation(_)));
    // Prose as it stands in the box, until that is left.
    let typed = StoredValue::new(String::new());
    let input = NodeRef::<html::Textarea>::new();
    let completion = Completion::new(text, input);
    // Why what stands in the box is not in the model.
    let refusal = RwSignal::new(String::new());
    Effect::new(move || {
        stored.track();
        refusal.set(String::new());
    });
    let restore = move |event: &Event| {
        event_target::<HtmlTextAreaElement>(event).set_value(&untrack(value));
        refusal.set(String::new());
    };
    let commit = move |event: &Event| {
        if let Some(text) = text.try_get_untracked().flatten() {
            typed.set_value(String::new());
            match text.try_set(event_target_value(event)) {
                Ok(()) => {}
                Err(sentence) if text.is_technical() => return refusal.set(sentence),
                Err(sentence) => app.toasts.info(sentence),
            }
            // The edit may have been refused, or have tidied what was typed.
            restore(event);
        }
    };
    // Saving trims a text, which must not take the space from before the next word.
    let shown = move || match (value(), typed.get_value()) {
        (value, typed) if typed.trim() == value => typed,
        (value, _) => value,
    };
    let on_input = move |event: Event| {
        completion.offer();
        let Some(prose) = text.get_untracked().filter(|_| untrack(is_prose)) else {
            return;
        };
        let written = event_target_value(&event);
        typed.set_value(written.clone());
        let input = event_target::<HtmlTextAreaElement>(&event);
        let save = move || {
            if input.is_connected()
                && input.value() == written
                && typed.try_get_value() == Some(written.clone())
            {
                prose.set(written);
            }
        };
        set_timeout(save, PAUSE);
    };
    let on_key = move |event: KeyboardEvent| match event.key().as_str() {
        key if completion.takes(key) => event.prevent_default(),
        "Enter" if !event.shift_key() && !is_prose() => {
            completion.close();
            event.prevent_default();
            commit(&event);
        }
        "Escape" => {
            if is_prose() {
                commit(&event);
            }
            restore(&event);
            app.editing.focus();
        }
        _ if event_target_value(&event).trim() == untrack(value) => undo_or_redo(&event),
        _ => {}
    };
    let placeholder = Memo::new(move |_| text.get()?.placeholder(&app.document.model.read()));
    let is_technical = move || text.read().as_ref().is_some_and(Text::is_technical);
    view! {
        <div class="text-box">
            <textarea
                node_ref=input
                class="input"
                class:prose=is_prose
                rows="1"
                dir="auto"
                spellcheck=move || is_technical().then_some("false")
                autocapitalize=move || is_technical().then_some("off")
                placeholder=move || placeholder.get()
                aria-label=move || text.get().map(|text| text.label())
                aria-invalid=move || (!refusal.read().is_empty()).then_some("true")
                aria-autocomplete=move || completion.applies().then_some("list")
                aria-controls=move || completion.list_id()
                aria-activedescendant=move || completion.active_id()
                prop:value=shown
                on:input=on_input
                on:change=move |event| commit(&event)
                on:focus=move |_| completion.offer_if_empty()
                on:blur=move |event| {
                    // A completion is no input of the user's, so the browser reports no change.
                    if completion.close() {
                        commit(&event);
                    }
                }
                on:keydown=on_key
            />
            {completion.list()}
            <p class="text-refusal" role="alert">{refusal}</p>
        </div>
    }
    .into_any()
}
