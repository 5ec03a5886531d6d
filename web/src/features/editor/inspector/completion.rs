//! The variables that are offered while a condition is typed.

use leptos::html;
use leptos::prelude::*;
use unbraid_bpmn::code::{ConditionOf, Variable};
use unbraid_page_logic::completion::{matches, word_at};

use crate::features::editor::text::Text;
use crate::state::use_app;

/// Only the box that has the keyboard shows a list.
const LIST: &str = "completions";
const MOST_OFFERED: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Completion {
    text: Memo<Option<Text>>,
    input: NodeRef<html::Textarea>,
    offers: RwSignal<Vec<Variable>>,
    /// The offer that Enter and Tab take.
    active: RwSignal<Option<usize>>,
    has_completed: StoredValue<bool>,
}

impl Completion {
    pub(super) fn new(text: Memo<Option<Text>>, input: NodeRef<html::Textarea>) -> Self {
        Self {
            text,
            input,
            offers: RwSignal::default(),
            active: RwSignal::default(),
            has_completed: StoredValue::new(false),
        }
    }

    pub(super) fn applies(self) -> bool {
        matches!(*self.text.read(), Some(Text::Condition(..)))
    }

    pub(super) fn list_id(self) -> Option<&'static str> {
        (!self.offers.read().is_empty()).then_some(LIST)
    }

    pub(super) fn active_id(self) -> Option<String> {
        self.active.get().map(option_id)
    }

    /// All that is in the box, and the word at its caret.
    fn word(self) -> Option<(String, std::ops::Range<usize>)> {
        let input = self.input.get_untracked()?;
        let (typed, caret) = (input.value(), input.selection_start().ok()??);
        let word = word_at(&typed, caret as usize)?;
        Some((typed, word))
    }

    pub(super) fn offer_if_empty(self) {
        if self.word().is_some_and(|it| it.0.is_empty()) {
            self.offer();
        }
    }

    pub(super) fn offer(self) {
        let Some(Text::Condition(place, _)) = self.text.get_untracked() else {
            return;
        };
        let model = use_app().document.model.get_untracked();
        let word = self.word();
        let word = word.as_ref().map(|(typed, word)| &typed[word.clone()]);
        let variables = ConditionOf::at(&model, &place).map(|it| it.variables());
        let mut offers = variables.unwrap_or_default();
        offers.retain(|it| word.is_some_and(|word| matches(&it.name, word)));
        // Enter must be free to confirm a condition that ends with a whole name, or is empty.
        let is_partial =
            word.is_some_and(|word| !word.is_empty() && offers.iter().all(|it| it.name != word));
        offers.truncate(MOST_OFFERED);
        self.active
            .set((is_partial && !offers.is_empty()).then_some(0));
        self.offers.set(offers);
    }

    /// Returns whether a name has been completed since it last closed.
    pub(super) fn close(self) -> bool {
        self.hide();
        let had_completed = self.has_completed.try_update_value(std::mem::take);
        had_completed.unwrap_or_default()
    }

    /// The box may be gone already.
    fn hide(self) {
        self.offers.try_set(Vec::new());
        self.active.try_set(None);
    }

    /// Acts on a key, if the list has a use for it.
    pub(super) fn takes(self, key: &str) -> bool {
        let (count, active) = (
            self.offers.read_untracked().len(),
            self.active.get_untracked(),
        );
        match (key, active) {
            _ if count == 0 => return false,
            ("ArrowDown", _) => self
                .active
                .set(Some(active.map_or(0, |it| (it + 1) % count))),
            ("ArrowUp", _) => self
                .active
                .set(Some((active.unwrap_or(0) + count - 1) % count)),
            ("Enter" | "Tab", Some(at)) => self.complete(at),
            ("Escape", Some(_)) => self.hide(),
            _ => return false,
        }
        true
    }

    fn complete(self, at: usize) {
        let name = self
            .offers
            .read_untracked()
            .get(at)
            .map(|it| it.name.clone());
        if let (Some(input), Some((mut typed, word)), Some(name)) =
            (self.input.get_untracked(), self.word(), name)
        {
            typed.replace_range(word.clone(), &name);
            let caret = typed[..word.start + name.len()].encode_utf16().count() as u32;
            input.set_value(&typed);
            _ = input.set_selection_range(caret, caret);
            self.has_completed.set_value(true);
        }
        self.hide();
    }

    pub(super) fn list(self) -> AnyView {
        let option = move |(at, variable): (usize, Variable)| {
            view! {
                <div
                    id=option_id(at)
                    role="option"
                    aria-selected=move || (self.active.get() == Some(at)).to_string()
                    on:click=move |_| self.complete(at)
                >
                    <code>{variable.name}</code>
                    <span dir="auto">{variable.description}</span>
                </div>
            }
        };
        let list = move || {
            let offers = Some(self.offers.get()).filter(|it| !it.is_empty())?;
            Some(view! {
                <div id=LIST class="completions" role="listbox" aria-label="Variables" on:mousedown=|event| event.prevent_default()>
                    {offers.into_iter().enumerate().map(option).collect_view()}
                </div>
            })
        };
        list.into_any()
    }
}

fn option_id(at: usize) -> String {
    format!("{LIST}-{at}")
}
