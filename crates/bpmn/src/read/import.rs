//! Makes a global model of one process or choreography, in a row of stages.
//!
//! Each stage has its own type, and imports only from those before it.

use unbraid_model::{Global, NodeId};

use super::blocks::{self, Body};
use super::context::Context;
use super::drawing::{Drawing, Part};
use super::finish;
use super::pick::Candidate;
use super::rewrite::{self, Source};

/// A private part can lay bare another obstacle, which the next attempt then encloses.
const MOST_ATTEMPTS: usize = 6;

/// The model, unless there are problems, which are then in the context.
///
/// Only what no rewrite can cope with becomes a private part. So each attempt begins afresh, with
/// parts around the obstacles of those before it.
pub(super) fn model<'d>(cx: &mut Context<'d>, process: Candidate<'d>) -> Option<Global> {
    let fresh = cx.clone();
    let mut model = attempt(cx, process, &[]);
    let (mut obstacles, mut enclosed) = (Vec::new(), 0_usize);
    for _ in 1..MOST_ATTEMPTS {
        if model.is_some() || cx.enclosable.is_empty() {
            break;
        }
        obstacles.append(&mut cx.enclosable);
        let scratch = &mut fresh.clone();
        let drawing = Drawing::of(scratch, process.element, &[])?;
        let parts = rewrite::private::parts(scratch, &drawing, process.pool, &obstacles);
        let size = parts.iter().map(|it| 1 + it.elements().count()).sum();
        if size <= std::mem::replace(&mut enclosed, size) {
            break;
        }
        *cx = fresh.clone();
        model = attempt(cx, process, &parts);
    }
    model
}

fn attempt<'d>(cx: &mut Context<'d>, process: Candidate<'d>, parts: &[Part<'d>]) -> Option<Global> {
    let id: NodeId = cx.claim_id(process.element);
    let drawing = Drawing::of(cx, process.element, parts)?;
    let source: Source = rewrite::source(cx, drawing, process.pool);
    let body: Body = blocks::body(cx, &source, &id)?;
    Some(finish::model(cx, process, id, source, body))
}
