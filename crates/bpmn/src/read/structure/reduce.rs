//! The order in which the steps are tried, from the mildest on.

use super::{Net, Stretch, diagnose};
use crate::read::context::Context;

/// The whole as one sequence, or else nothing and a problem in the context.
pub(in crate::read) fn reduce<'d>(cx: &mut Context<'d>, mut net: Net<'d>) -> Option<Stretch> {
    net.shrink(cx);
    if net.whole().is_none() {
        net.fuse_joins(cx);
        net.shrink(cx);
    }
    if net.whole().is_none() {
        net.separate_ends(cx);
        net.shrink(cx);
    }
    let Some(whole) = net.whole() else {
        cx.problems.extend(diagnose::problems(&net));
        return None;
    };
    Some(std::mem::take(&mut net.edges[whole].stretch))
}
