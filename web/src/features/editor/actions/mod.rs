//! Named actions. One table feeds the keys, the menus, the tooltips and the shortcut sheet.

mod keys;
mod resolve;
mod sheet;
mod table;

use leptos::prelude::*;
use unbraid_model::EditError;

pub(super) use keys::listen;
pub(super) use keys::undo_or_redo;
pub(super) use sheet::ShortcutSheet;
pub(crate) use table::*;

use super::choice::Choice;
use super::command::Command;
use super::picked::Picked;
use super::popup::Anchor;
use super::state::use_editor;
use crate::state::use_app;

pub(crate) struct Action {
    label: &'static str,
    icon: &'static str,
    /// Such as `Mod+Shift+Z`. Menus and tooltips show the first.
    keys: &'static [&'static str],
    scope: Scope,
    does: Does,
}

/// Where an action's keys work.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    /// In text boxes too.
    Everywhere,
    /// In every view.
    Page,
    /// In the Model view, outside its derived panes.
    Drawing,
}

enum Does {
    Call(fn()),
    /// Finds the command for the selection, or says why there is none.
    Resolve(fn(&Picked) -> Result<Command, Refusal>),
}

/// A sentence for the user.
struct Refusal(String);

impl From<&str> for Refusal {
    fn from(sentence: &str) -> Self {
        Self(sentence.to_owned())
    }
}

impl From<EditError> for Refusal {
    fn from(error: EditError) -> Self {
        Self(error.to_string())
    }
}

impl PartialEq for Action {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Action {
    /// Its first key as this computer writes it, if it has one.
    pub(crate) fn shortcut(&self) -> String {
        self.keys
            .first()
            .map(|chord| keys::spell(chord))
            .unwrap_or_default()
    }

    pub(crate) fn tooltip(&self) -> String {
        match self.keys {
            [] => self.label.to_owned(),
            _ => format!("{} ({})", self.label, self.shortcut()),
        }
    }

    pub(super) fn choice(&'static self) -> Choice {
        let choice = Choice::new(self.label, Command::Action(self)).icon(self.icon);
        choice.hint(&self.shortcut()).tooltip(&self.tooltip())
    }

    /// Its choice, if it applies to the selection.
    pub(super) fn offered(&'static self, picked: &Picked) -> Option<Choice> {
        let applies = match self.does {
            Does::Call(_) => true,
            Does::Resolve(resolve) => resolve(picked).is_ok(),
        };
        applies.then(|| self.choice())
    }

    pub(crate) fn run(&self) {
        self.run_at(None);
    }

    pub(super) fn run_at(&self, anchor: Option<Anchor>) {
        match self.does {
            Does::Call(call) => call(),
            Does::Resolve(resolve) => match resolve(&Picked::now()) {
                Ok(command @ (Command::Open(_) | Command::Rename(_))) => {
                    return command.run(anchor);
                }
                Ok(command) => command.run(anchor),
                Err(Refusal(sentence)) => return use_app().toasts.info(sentence),
            },
        }
        use_editor().announcement.set(self.label.to_owned());
    }
}
