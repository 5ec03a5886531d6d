//! The page's main views, put together from features and panes. To add one, give [`View`] a
//! variant, and follow the compiler.

mod model;
mod parties;

use leptos::prelude::*;

use crate::features::stepper::RulesView;
use crate::features::{import, play, report};
use crate::state::View;

/// Whether the open model has a view. Tracked.
pub(crate) fn is_offered(view: View) -> bool {
    view != View::Original || import::has_original()
}

/// Sets up what a view remembers while another is shown, and returns what shows it.
pub(crate) fn prepare(view: View) -> ViewFn {
    match view {
        View::Original => ViewFn::from(import::ComparisonView),
        View::Model => model::prepare(),
        View::Rules => ViewFn::from(RulesView),
        View::Parties => parties::prepare(),
        View::Play => play::prepare(),
        View::Report => report::prepare(),
    }
}
