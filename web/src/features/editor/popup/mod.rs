//! Lists to pick from, which typing narrows. They are the editor's menus and its search.

mod listing;
mod view;

use leptos::prelude::*;
use unbraid_diagram::{Point, Rect};
use unbraid_model::{Access, ActorId, DataId, Element, NodeId, Slot};

pub(super) use view::OpenPopup;

use super::drawing::{selection_bounds, to_window};
use super::picked::Place;
use super::state::use_editor;
use crate::browser;
use crate::state::use_app;

#[derive(Clone, PartialEq)]
pub(super) enum Popup {
    Insert(Place),
    Wrap,
    Actor(Vec<NodeId>),
    Chain,
    Type,
    Access(NodeId, Access),
    /// Which earlier decision the selected rule task repeats.
    Repeat,
    /// With what a branch that ends the process goes on, by its split and position.
    Resume(NodeId, usize),
    Move(Vec<NodeId>),
    Find,
    Actions,
    /// For the problems of one element, or for all.
    Fixes(Option<Element>),
    /// Who takes over an actor's elements.
    Heir {
        actor: ActorId,
        is_merge: bool,
    },
    RemoveData(DataId),
}

/// What a pop-up hangs from, in the window.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Anchor {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) bottom: f64,
}

#[derive(Clone, PartialEq)]
pub(super) struct Opened {
    pub(super) popup: Popup,
    anchor: Anchor,
}

impl Popup {
    pub(super) fn open(self, anchor: Option<Anchor>) {
        let beside_subject = || match &self {
            Self::Find => None,
            Self::Insert(place) => Anchor::of_flow(&place.slot).or_else(Anchor::of_selection),
            _ => Anchor::of_selection(),
        };
        let anchor = anchor
            .or_else(beside_subject)
            .unwrap_or_else(Anchor::top_middle);
        use_editor().popup.set(Some(Opened {
            popup: self,
            anchor,
        }));
    }
}

impl Anchor {
    pub(super) fn of(element: &web_sys::Element) -> Self {
        let bounds = element.get_bounding_client_rect();
        Self {
            left: bounds.left(),
            top: bounds.top(),
            bottom: bounds.bottom(),
        }
    }

    pub(super) fn at((x, y): (f64, f64)) -> Self {
        const CLEARANCE: f64 = 10.0;
        Self {
            left: x - CLEARANCE,
            top: y - CLEARANCE,
            bottom: y + CLEARANCE,
        }
    }

    fn of_flow(slot: &Slot) -> Option<Self> {
        let diagram = use_editor().diagram.get()?;
        let handle = diagram.gaps().find(|flow| flow.slot == *slot)?.handle;
        use_app()
            .editing
            .reveal(Rect::spanning(handle, handle).grown(20));
        to_window(handle).map(Self::at)
    }

    fn of_selection() -> Option<Self> {
        let bounds = selection_bounds()?;
        let (left, top) = to_window(bounds.origin())?;
        let (_, bottom) = to_window(Point::new(bounds.x, bounds.bottom()))?;
        Some(Self { left, top, bottom })
    }

    fn top_middle() -> Self {
        Self::at(((browser::window_size().0 - view::WIDTH) / 2.0, 64.0))
    }
}
