//! Makes a global model of one process or choreography, in a row of stages.
//!
//! Each stage has its own type, and imports only from those before it.

use unbraid_model::{Global, NodeId};

use super::blocks::{self, Body};
use super::context::Context;
use super::drawing::Drawing;
use super::finish;
use super::pick::Candidate;
use super::rewrite::{self, Source};

/// The model, unless there are problems, which are then in the context.
pub(super) fn model<'d>(cx: &mut Context<'d>, process: Candidate<'d>) -> Option<Global> {
    let id: NodeId = cx.claim_id(process.element);
    let drawing = Drawing::of(cx, process.element)?;
    let source: Source = rewrite::source(cx, drawing, process.pool);
    let body: Body = blocks::body(cx, &source, &id)?;
    Some(finish::model(cx, process, id, source, body))
}
