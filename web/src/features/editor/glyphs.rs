//! The small pictures on the editor's buttons.

use unbraid_diagram::{Badge, Icon, Party, svg};
use unbraid_model::{ActorId, Global, Shape};

pub(super) const TASK: &str = "M6 5h12a3.5 3.5 0 0 1 3.5 3.5v7A3.5 3.5 0 0 1 18 19H6a3.5 3.5 0 0 1-3.5-3.5v-7A3.5 3.5 0 0 1 6 5z";
pub(super) const EXCLUSIVE: &str = "M12 1.5 22.5 12 12 22.5 1.5 12zM9 9l6 6M15 9l-6 6";
pub(super) const PARALLEL: &str = "M12 1.5 22.5 12 12 22.5 1.5 12zM12 7.5v9M7.5 12h9";
pub(super) const LOOP: &str = "M7.5 18.5A8 8 0 1 1 14 19.8M8 13.5V19H2.5";
pub(super) const SUB_PROCESS: &str = "M5 4h14a3 3 0 0 1 3 3v10a3 3 0 0 1-3 3H5a3 3 0 0 1-3-3V7a3 3 0 0 1 3-3zM7.5 20v-9h9v9M12 13.5v4M10 15.5h4";
pub(super) const WAIT: &str = "M12 2a10 10 0 1 0 0 20 10 10 0 0 0 0-20zM12 6.5V12l3.8 2.3";
pub(super) const FIRST_EVENT: &str =
    "M12 1.5 22.5 12 12 22.5 1.5 12zM12 7.6l4.2 3-1.6 5H9.4l-1.6-5z";
pub(super) const DEADLINE: &str = "M8 16H5a3 3 0 0 1-3-3V6a3 3 0 0 1 3-3h13a3 3 0 0 1 3 3v4M16 10.5a6 6 0 1 0 0 12 6 6 0 0 0 0-12zM16 13.5v3l2 1.3";
pub(super) const HOURGLASS: &str = "M6 3h12M6 21h12M7.5 3v4l9 10v4M16.5 3v4l-9 10v4";
pub(super) const REMINDER: &str = "M4 17.5h16l-2-3V9.5a6 6 0 0 0-12 0v5zM10 21h4";
pub(super) const DATA: &str = "M5 3h9l5 5v13H5zM14 3v5h5";
pub(super) const READ: &str = "M10 8V3h7l4 4v14H10v-5M15 12H2M5.5 8.5 2 12l3.5 3.5";
pub(super) const WRITE: &str = "M10 7V3h7l4 4v14H10v-4M2 12h13M11.5 8.5 15 12l-3.5 3.5";
pub(super) const ACTOR: &str = "M12 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM4.5 20.5c0-7.5 15-7.5 15 0";
pub(super) const CHAIN: &str =
    "M10 7.5H6.5a4.5 4.5 0 0 0 0 9H10M14 7.5h3.5a4.5 4.5 0 0 1 0 9H14M8 12h8";
pub(super) const WRAP: &str = "M7 4H3v16h4M17 4h4v16h-4M8 9h8v6H8z";
pub(super) const UNWRAP: &str = "M2 4h3v16H2M22 4h-3v16h3M9 9.5h6v5H9z";
pub(super) const BRANCH: &str = "M2 6h20M7 6v11h5M18.5 13.5v7M15 17h7";
pub(super) const END: &str =
    "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM12 4.4a7.6 7.6 0 1 0 0 15.2 7.6 7.6 0 0 0 0-15.2z";
pub(super) const FOLD: &str = "M4 4h16v16H4zM8 12h8";
pub(super) const UNFOLD: &str = "M4 4h16v16H4zM8 12h8M12 8v8";
pub(super) const LANES: &str = "M3 4h18v16H3zM3 12h18M7.5 4v16";
pub(super) const NOTE: &str = "M12 3H7v13h5M11 7.5h9M11 11.5h6M5 18.5l-2 2.5";
pub(super) const MERGE: &str = "M3 5h4l6 7-6 7H3M13 12h8M17.5 8.5 21 12l-3.5 3.5";
pub(super) const MOVE: &str = "M12 3v18M3 12h18M9.5 5.5 12 3l2.5 2.5M9.5 18.5 12 21l2.5-2.5M5.5 9.5 3 12l2.5 2.5M18.5 9.5 21 12l-2.5 2.5";
pub(super) const UP: &str = "M12 19V5M6 11l6-6 6 6";
pub(super) const DOWN: &str = "M12 5v14M6 13l6 6 6-6";
pub(super) const CUT: &str =
    "M6 4l10 12M18 4 8 16M6 15a3 3 0 1 0 0 6 3 3 0 0 0 0-6zM18 15a3 3 0 1 0 0 6 3 3 0 0 0 0-6z";
pub(super) const PASTE: &str = "M8 5H5v16h14V5h-3M8 3h8v4H8z";
pub(super) const SEARCH: &str = "M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM15.5 15.5 21 21";
pub(super) const LASSO: &str = "M4 8V4h4M12 4h1M17 4h3v4M4 12v1M4 17v3h4M12 12l9 3.5-4 1.5-1.5 4z";
pub(super) const KEYBOARD: &str =
    "M2.5 6h19v12h-19zM6.5 10h.1M10.2 10h.1M13.8 10h.1M17.5 10h.1M8 14.5h8";
pub(super) const WRENCH: &str =
    "M15 3.5a5.5 5.5 0 0 0-5 7.5l-7 7 3 3 7-7a5.5 5.5 0 0 0 7.5-6l-3.5 3-3.5-3.5 3-3.7z";
pub(super) const MORE: &str = "M5 11a1 1 0 1 0 .1 0zM12 11a1 1 0 1 0 .1 0zM19 11a1 1 0 1 0 .1 0z";

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Glyph {
    #[default]
    None,
    /// A path on a 24 by 24 grid.
    Icon(&'static str),
    /// A place in the actors' palette.
    Colour(u8),
    /// A chain badge, or the lack of one.
    Badge(Option<Badge>),
    /// The picture on a task or an event.
    Sign(Icon),
}

impl Glyph {
    pub(super) fn of_actor(model: &Global, id: &ActorId) -> Self {
        let actor = model.actors.iter().find(|actor| actor.id == *id);
        Self::Colour(actor.map_or(Party::CHAIN_COLOUR, |actor| actor.colour))
    }

    /// Holds no text of the user's.
    pub(super) fn markup(self) -> String {
        match self {
            Self::None => String::new(),
            Self::Icon(path) => {
                format!(r#"<svg class="icon" viewBox="0 0 24 24"><path d="{path}"/></svg>"#)
            }
            Self::Colour(colour) => format!(r#"<i class="actor-dot ub-c{colour}"></i>"#),
            Self::Badge(Some(badge)) => svg::badge(badge),
            Self::Badge(None) => r#"<i class="no-badge"></i>"#.to_owned(),
            Self::Sign(icon) => svg::icon(icon),
        }
    }
}

/// What a shape is called, its icon, and what it is for.
pub(super) fn describe(shape: Shape) -> (&'static str, &'static str, &'static str) {
    match shape {
        Shape::Task => ("Task", TASK, "One step, done by one actor"),
        Shape::Exclusive => ("Exclusive block", EXCLUSIVE, "A decision picks one branch"),
        Shape::Parallel => ("Parallel block", PARALLEL, "All branches run side by side"),
        Shape::Loop => ("Loop", LOOP, "Repeats until a decision ends it"),
        Shape::SubProcess => ("Sub-process", SUB_PROCESS, "A group of steps with a name"),
        Shape::Wait => ("Wait", WAIT, "Lets time pass, or waits for an event"),
        Shape::FirstEvent => (
            "First event",
            FIRST_EVENT,
            "What comes first picks one branch",
        ),
        Shape::Frame => ("Deadline", DEADLINE, "Cuts work short if it takes too long"),
    }
}
