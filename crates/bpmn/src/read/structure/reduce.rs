//! The order in which the steps are tried, from the mildest on.

use super::{Net, Stretch, diagnose, tokens, untangle};
use crate::read::context::Context;

/// The whole as one sequence, or else nothing and a problem in the context.
pub(in crate::read) fn reduce<'d>(cx: &mut Context<'d>, mut net: Net<'d>) -> Option<Stretch> {
    shrink(cx, &mut net);
    if net.whole().is_none() {
        // What is wrong is said of the user's own gateways, before any has moved.
        let problems = diagnose::problems(&net);
        let is_mismatched = problems.iter().any(|it| it.code == diagnose::MISMATCH);
        let is_sound = tokens::is_sound(&net);
        let tangle = (is_sound == Some(true)).then(|| diagnose::elements(&net));
        if is_mismatched || is_sound == Some(false) || untangled(cx, &mut net).is_none() {
            cx.problems.extend(problems);
            cx.enclosable.extend(tangle);
            return None;
        }
    }
    let whole = net.whole()?;
    Some(std::mem::take(&mut net.edges[whole].stretch))
}

fn shrink<'d>(cx: &mut Context<'d>, net: &mut Net<'d>) {
    net.shrink(cx);
    if net.whole().is_none() {
        net.fuse_joins(cx);
        net.shrink(cx);
    }
    if net.whole().is_none() {
        net.separate_ends(cx);
        net.shrink(cx);
    }
}

fn untangled<'d>(cx: &mut Context<'d>, net: &mut Net<'d>) -> Option<()> {
    let mut budget = untangle::BUDGET;
    while net.whole().is_none() {
        let step = untangle::next(net, &mut budget)?;
        net.take_step(cx, step)?;
        shrink(cx, net);
    }
    Some(())
}
