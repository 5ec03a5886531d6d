//! L1: the members of a sub-process hear that it begins, whether a loop goes round again, and how
//! a frame has ended.

use unbraid_model::{ActorId, AnyStep, Item, Rule, Sort, SubProcess};

use super::participation::{Actors, Earlier, Participation};
use super::tell::Tell;
use crate::amendment::Amendment;
use crate::context::Context;
use crate::{Draft, DraftItem, Place};

pub(super) fn plan(draft: &Draft, context: &mut Context<'_>) {
    let mut earlier = Earlier::default();
    earlier.add([&draft.start.actor]);
    walk(&draft.body, &mut earlier, context);
}

fn walk<'a>(items: &'a [DraftItem], earlier: &mut Earlier<'a>, context: &mut Context<'_>) {
    let participation = Participation::new(context);
    let mut previous_owner = None;
    for item in items {
        match item {
            Item::Leaf(_) => {}
            Item::Block(block) => {
                earlier.add([&block.split.actor]);
                earlier.side_by_side(item.sequences(), |earlier, branch| {
                    walk(branch, earlier, context)
                });
            }
            Item::Sub(sub) => {
                let members = participation.within(&sub.body);
                notify(sub, &members, earlier, previous_owner, context);
                send_decision(sub, &members, context);
                send_ending(sub, &members, context);
                earlier.add(members.into_iter().chain([&sub.actor]));
                walk(&sub.body, earlier, context);
            }
        }
        earlier.add(participation.at(item));
        if !matches!(item, Item::Leaf(AnyStep::Communication(_))) {
            previous_owner = Some(item.exit_actor());
        }
    }
}

fn notify(
    sub: &SubProcess<AnyStep>,
    members: &Actors<'_>,
    earlier: &Earlier<'_>,
    previous_owner: Option<&ActorId>,
    context: &mut Context<'_>,
) {
    // No hand-over reaches the first item, so its actor would otherwise begin too soon.
    let opener = sub.body.first().map(Item::entry_actor);
    let opener =
        opener.filter(|actor| previous_owner != Some(actor) && context.follows(Amendment::A5));
    let frame = context.names.node(&sub.id);
    for &member in members {
        let opens = opener == Some(member);
        if !opens && earlier.contains(member) {
            continue;
        }
        let tell = Tell {
            rule: Rule::L1,
            from: &sub.actor,
            to: member,
            sort: Sort::Notice,
            place: Place::Before(sub.id.clone()),
            matched: &[&sub.id],
        };
        tell.plan(context, |owner, member| match opens {
            true => format!("{member} does the first step of {frame}, so {owner} tells it when to begin."),
            false => format!("{member} takes part in {frame} and in nothing before it, so {owner} tells it to start."),
        });
    }
}

fn send_decision(sub: &SubProcess<AnyStep>, members: &Actors<'_>, context: &mut Context<'_>) {
    let (Some(decision), Some(rule_task)) = (&sub.repeat_on, sub.body.last()) else {
        return;
    };
    let frame = context.names.node(&sub.id);
    let others = members
        .iter()
        .copied()
        .filter(|member| **member != sub.actor);
    for member in std::iter::once(&sub.actor).chain(others) {
        let role = if *member == sub.actor {
            "runs"
        } else {
            "takes part in"
        };
        let tell = Tell {
            rule: Rule::L1,
            from: rule_task.entry_actor(),
            to: member,
            sort: Sort::Decision(decision.clone()),
            place: Place::After(rule_task.id().clone()),
            matched: &[rule_task.id(), &sub.id],
        };
        tell.plan(context, |decider, member| {
            format!("{member} {role} {frame}, so it must hear from {decider} whether there is another round.")
        });
    }
}

fn send_ending(sub: &SubProcess<AnyStep>, members: &Actors<'_>, context: &mut Context<'_>) {
    let Some(frame) = &sub.frame else { return };
    let work = context.names.node(&sub.id);
    for &member in members {
        let tell = Tell {
            rule: Rule::L1,
            from: &sub.actor,
            to: member,
            sort: Sort::Decision(frame.decision.clone()),
            place: Place::After(sub.id.clone()),
            matched: &[&sub.id],
        };
        tell.plan(context, |arbiter, member| {
            format!("{member} takes part in {work}, so it must hear from {arbiter} whether that was done or cut short.")
        });
    }
}
