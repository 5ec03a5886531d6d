//! The stage after the drawing: gives each node its actor and its data, and rewrites the graph until
//! only activities, splits and joins steer its flow.

mod actors;
mod annotations;
mod comparisons;
pub(super) mod data;
mod escapes;
pub(super) mod exchange;
mod lanes;
mod moves;
mod origin;
pub(super) mod outcomes;
pub(super) mod private;
pub(super) mod races;
mod reminders;
mod source;
mod starts;

use self::actors::Actors;
use self::data::Data;
use self::origin::Origin;
pub(super) use self::source::Source;
use super::context::Context;
use super::drawing::Drawing;
use super::xml::Element;

pub(super) fn source<'d>(
    cx: &mut Context<'d>,
    drawing: Drawing<'d>,
    pool: Option<Element<'d>>,
) -> Source<'d> {
    let mut source = Source {
        actors: Actors::of(cx, &drawing, pool),
        data: Data::of(cx, &drawing),
        origin: Origin::of(cx, drawing.scopes[0].element),
        drawing,
    };
    annotations::attach(cx, &mut source.drawing, &mut source.data);
    escapes::rewrite(cx, &mut source);
    reminders::rewrite(cx, &mut source);
    races::rewrite(cx, &mut source);
    starts::rewrite(cx, &mut source);
    source
}
