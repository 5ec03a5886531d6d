//! Global model to PiA: who must tell whom what.

mod branches;
mod early_send;
mod exclusive;
mod parallel;
mod participation;
mod sequence;
mod sub_process;
mod tell;

use crate::Planner;
use crate::amendment::Amendment;
use crate::context::Context;

/// E1, L1, X1, P1, S1.
pub(crate) fn planners(context: &Context<'_>) -> [Planner; 5] {
    let mut order: [Planner; 5] = [
        early_send::plan,
        sub_process::plan,
        exclusive::plan,
        parallel::plan,
        sequence::plan,
    ];
    if !context.follows(Amendment::A6) {
        order.rotate_left(1);
    }
    order
}
