//! Every action. `docs/shortcuts.md` lists the same, and a browser test compares the two.

use leptos::prelude::*;
use unbraid_model::Access;

use super::{Action, Does, Refusal, Scope, resolve};
use crate::features::editor::command::Command;
use crate::features::editor::picked::Picked;
use crate::features::editor::popup::Popup;
use crate::features::editor::state::use_editor;
use crate::features::editor::{glyphs, inspector};
use crate::state::{Request, use_app};
use crate::widgets::icons;

const ZOOM_STEP: f64 = 1.25;

type Word = &'static str;

const fn on_selection(
    label: Word,
    icon: Word,
    keys: &'static [Word],
    resolve: fn(&Picked) -> Result<Command, Refusal>,
) -> Action {
    Action {
        label,
        icon,
        keys,
        scope: Scope::Drawing,
        does: Does::Resolve(resolve),
    }
}

const fn plain(label: Word, icon: Word, keys: &'static [Word], scope: Scope, call: fn()) -> Action {
    Action {
        label,
        icon,
        keys,
        scope,
        does: Does::Call(call),
    }
}

pub(crate) static APPEND: Action = on_selection("Append…", icons::PLUS, &["A"], |picked| {
    Ok(Command::Open(Popup::Insert(picked.place_to_append())))
});
pub(crate) static INSERT_BEFORE: Action =
    on_selection("Insert before…", icons::PLUS, &["Shift+A"], |picked| {
        Ok(Command::Open(Popup::Insert(picked.place_before())))
    });
pub(crate) static WRAP: Action =
    on_selection("Wrap in a block…", glyphs::WRAP, &["W"], resolve::wrap);
pub(crate) static UNWRAP: Action =
    on_selection("Unwrap", glyphs::UNWRAP, &["Shift+W"], resolve::unwrap);
pub(crate) static ADD_BRANCH: Action =
    on_selection("Add a branch", glyphs::BRANCH, &["B"], resolve::add_branch);
pub(crate) static DEADLINE: Action = on_selection(
    "Give a deadline",
    glyphs::DEADLINE,
    &["D"],
    resolve::deadline,
);
pub(crate) static REMINDER: Action = on_selection(
    "Add a reminder",
    glyphs::REMINDER,
    &["Shift+R"],
    resolve::reminder,
);
pub(crate) static END_BRANCH: Action = on_selection(
    "End the process in this branch",
    glyphs::END,
    &["X"],
    resolve::end_branch,
);
pub(crate) static RESUME_BRANCH: Action = on_selection(
    "Let this branch go on",
    glyphs::MERGE,
    &["Shift+X"],
    resolve::resume_branch,
);
pub(crate) static ADD_NOTE: Action =
    on_selection("Add a note", glyphs::NOTE, &["N"], resolve::add_note);
pub(crate) static NEW_ACTOR: Action =
    on_selection("New actor", glyphs::ACTOR, &["Shift+P"], |_| {
        Ok(Command::AddActor {
            name: String::new(),
            nodes: Vec::new(),
        })
    });
pub(crate) static NEW_DATA: Action =
    on_selection("New data object", glyphs::DATA, &["Shift+D"], |_| {
        Ok(Command::AddData {
            name: String::new(),
            user: None,
        })
    });

pub(crate) static RENAME: Action =
    on_selection("Rename", icons::PENCIL, &["E", "F2"], resolve::rename);
pub(crate) static RENAME_BRANCH: Action = on_selection(
    "Name this branch",
    icons::PENCIL,
    &["Shift+E"],
    resolve::rename_branch,
);
pub(crate) static SET_TIME: Action = on_selection(
    "Set the time or trigger",
    glyphs::HOURGLASS,
    &["T"],
    resolve::set_time,
);
pub(crate) static ASSIGN: Action =
    on_selection("Assign an actor…", glyphs::ACTOR, &["P"], resolve::assign);
pub(crate) static CHAIN: Action = on_selection(
    "Set the chain badge…",
    glyphs::CHAIN,
    &["C"],
    resolve::chain,
);
pub(crate) static READ: Action = on_selection("Read data…", glyphs::READ, &["I"], |picked| {
    resolve::access(picked, Access::Read)
});
pub(crate) static WRITE: Action = on_selection("Write data…", glyphs::WRITE, &["O"], |picked| {
    resolve::access(picked, Access::Write)
});
pub(crate) static RETYPE: Action =
    on_selection("Change the type…", glyphs::TASK, &["R"], resolve::retype);
pub(crate) static FIX: Action =
    on_selection("Fix a problem…", glyphs::WRENCH, &["F"], resolve::fix);

pub(crate) static MOVE: Action = on_selection("Move to…", glyphs::MOVE, &["M"], resolve::move_to);
pub(crate) static MOVE_BACK: Action = on_selection(
    "Move one flow back",
    icons::CHEVRON_LEFT,
    &["Alt+Left"],
    |picked| resolve::step(picked, -1),
);
pub(crate) static MOVE_ON: Action = on_selection(
    "Move one flow on",
    icons::CHEVRON_RIGHT,
    &["Alt+Right"],
    |picked| resolve::step(picked, 1),
);
pub(crate) static RAISE_BRANCH: Action =
    on_selection("Move this branch up", glyphs::UP, &["Alt+Up"], |picked| {
        resolve::shift_branch(picked, -1)
    });
pub(crate) static LOWER_BRANCH: Action = on_selection(
    "Move this branch down",
    glyphs::DOWN,
    &["Alt+Down"],
    |picked| resolve::shift_branch(picked, 1),
);

pub(crate) static COPY: Action = on_selection("Copy", icons::COPY, &["Mod+C"], |picked| {
    Ok(Command::Copy(resolve::items(picked)?))
});
pub(crate) static CUT: Action = on_selection("Cut", glyphs::CUT, &["Mod+X"], resolve::cut);
pub(crate) static PASTE: Action = on_selection("Paste", glyphs::PASTE, &["Mod+V"], resolve::paste);
pub(crate) static DUPLICATE: Action =
    on_selection("Duplicate", icons::COPY, &["Mod+D"], resolve::duplicate);
pub(crate) static DELETE: Action = on_selection(
    "Delete",
    icons::TRASH,
    &["Delete", "Backspace"],
    resolve::delete,
);
pub(crate) static UNDO: Action = plain("Undo", icons::UNDO, &["Mod+Z"], Scope::Page, || {
    use_app().document.undo()
});
pub(crate) static REDO: Action = plain(
    "Redo",
    icons::REDO,
    &["Mod+Y", "Mod+Shift+Z"],
    Scope::Page,
    || use_app().document.redo(),
);

pub(crate) static FIND: Action = plain(
    "Find by name…",
    glyphs::SEARCH,
    &["Mod+F"],
    Scope::Everywhere,
    || Popup::Find.open(None),
);
pub(crate) static SELECT_ALL: Action =
    on_selection("Select all", glyphs::LASSO, &["Mod+A"], resolve::select_all);
pub(crate) static LASSO: Action = plain(
    "Select an area",
    glyphs::LASSO,
    &["L"],
    Scope::Drawing,
    || use_editor().is_lasso_armed.update(|it| *it = !*it),
);
pub(crate) static INSPECT: Action = plain(
    "Go to the inspector",
    icons::INFO,
    &["Enter"],
    Scope::Drawing,
    inspector::focus,
);
pub(crate) static CANCEL: Action = plain(
    "Cancel, or deselect",
    icons::CLOSE,
    &["Escape"],
    Scope::Drawing,
    resolve::cancel,
);
pub(crate) static MORE: Action = on_selection("All actions…", glyphs::MORE, &["Mod+K"], |_| {
    Ok(Command::Open(Popup::Actions))
});

pub(crate) static FOLD: Action =
    on_selection("Fold or unfold", glyphs::FOLD, &["Shift+F"], resolve::fold);
pub(crate) static UNFOLD_ALL: Action = on_selection(
    "Unfold all",
    glyphs::UNFOLD,
    &["Shift+U"],
    resolve::unfold_all,
);
pub(crate) static LANES: Action = plain(
    "Show or hide lanes",
    glyphs::LANES,
    &["Shift+L"],
    Scope::Drawing,
    || use_app().presentation.has_lanes.update(|it| *it = !*it),
);

pub(crate) static ZOOM_IN: Action =
    plain("Zoom in", icons::PLUS, &["Mod+Plus"], Scope::Page, || {
        use_app().active_viewport().zoom_by(ZOOM_STEP)
    });
pub(crate) static ZOOM_OUT: Action = plain(
    "Zoom out",
    icons::MINUS,
    &["Mod+Minus"],
    Scope::Page,
    || use_app().active_viewport().zoom_by(1.0 / ZOOM_STEP),
);
pub(crate) static ACTUAL_SIZE: Action = plain(
    "Actual size",
    glyphs::SEARCH,
    &["Mod+0"],
    Scope::Page,
    || use_app().active_viewport().reset_zoom(),
);
pub(crate) static FIT: Action = plain("Fit", icons::FIT, &["Mod+1"], Scope::Page, || {
    use_app().active_viewport().fit()
});
pub(crate) static SAVE: Action = plain(
    "Save as a file",
    icons::DOWNLOAD,
    &["Mod+S"],
    Scope::Everywhere,
    || use_app().request(Request::SaveFile),
);
pub(crate) static OPEN: Action = plain(
    "Open a file…",
    icons::FOLDER,
    &["Mod+O"],
    Scope::Everywhere,
    || use_app().request(Request::ChooseFile),
);
pub(crate) static SHORTCUTS: Action =
    plain("Shortcuts", glyphs::KEYBOARD, &["?"], Scope::Page, || {
        use_editor().shows_shortcuts.set(true)
    });

/// In the order of menus and of the shortcut sheet.
pub(crate) static GROUPS: [(Word, &[&Action]); 7] = [
    (
        "Add",
        &[
            &APPEND,
            &INSERT_BEFORE,
            &WRAP,
            &UNWRAP,
            &ADD_BRANCH,
            &DEADLINE,
            &REMINDER,
            &END_BRANCH,
            &RESUME_BRANCH,
            &ADD_NOTE,
            &NEW_ACTOR,
            &NEW_DATA,
        ],
    ),
    (
        "Change",
        &[
            &RENAME,
            &RENAME_BRANCH,
            &SET_TIME,
            &ASSIGN,
            &CHAIN,
            &READ,
            &WRITE,
            &RETYPE,
            &FIX,
        ],
    ),
    (
        "Arrange",
        &[&MOVE, &MOVE_BACK, &MOVE_ON, &RAISE_BRANCH, &LOWER_BRANCH],
    ),
    (
        "Edit",
        &[&COPY, &CUT, &PASTE, &DUPLICATE, &DELETE, &UNDO, &REDO],
    ),
    (
        "Select",
        &[&FIND, &SELECT_ALL, &LASSO, &INSPECT, &CANCEL, &MORE],
    ),
    ("Show", &[&FOLD, &UNFOLD_ALL, &LANES]),
    (
        "Page",
        &[
            &ZOOM_IN,
            &ZOOM_OUT,
            &ACTUAL_SIZE,
            &FIT,
            &SAVE,
            &OPEN,
            &SHORTCUTS,
        ],
    ),
];
