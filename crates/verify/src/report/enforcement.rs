//! The chain can refuse a task that it sees, but only for want of other tasks that it sees.

use unbraid_model::{BlockKind, Branch, Exec, Global, Item, NodeId, Outcome, Task};

use super::{Order, StepName, TaskOrder};
use crate::wording::one_line;

const MOST_NAMED: usize = 10;

/// The id and the label of an off-chain task, or of a participant's frame.
type Unseen<'a> = (&'a NodeId, &'a str);

fn unseen(task: &Task) -> Option<Unseen<'_>> {
    (task.exec == Exec::OffChain).then(|| (&task.id, task.label()))
}

pub(super) fn tasks(global: &Global) -> Vec<TaskOrder> {
    let mut tasks = Vec::new();
    sequence(&global.body, Vec::new(), &mut tasks);
    tasks
}

/// Takes the off-chain tasks that can come directly before `items`, and returns those that can end them.
fn sequence<'a>(
    items: &'a [Item<Task>],
    mut before: Vec<Unseen<'a>>,
    tasks: &mut Vec<TaskOrder>,
) -> Vec<Unseen<'a>> {
    // What can come directly before the ways of a frame's events.
    let mut before_events = None;
    for item in items {
        before = match item {
            Item::Leaf(task) => {
                tasks.push(order(task, &before));
                Vec::from_iter(unseen(task))
            }
            Item::Sub(sub) => {
                let closing = sub
                    .repeat_on
                    .as_ref()
                    .and(sub.body.last())
                    .and_then(Item::as_leaf);
                add(&mut before, closing.and_then(unseen));
                // The chain sees its own deadline pass, but takes a participant's word for an event.
                before_events = sub.frame.as_ref().map(|_| match sub.actor.is_chain() {
                    true => before.clone(),
                    false => vec![(&sub.id, sub.label())],
                });
                let last = sequence(&sub.body, before, tasks);
                for reminder in &sub.reminders {
                    sequence(&reminder.body, Vec::new(), tasks);
                }
                last
            }
            Item::Block(block) => {
                // An empty parallel branch adds no way to the join that the others do not cover.
                let is_way = |branch: &&Branch<Task>| match block.kind {
                    BlockKind::Exclusive(_) => true,
                    BlockKind::Parallel => !branch.items.is_empty(),
                };
                let ways: Vec<_> = block.branches.iter().filter(is_way).collect();
                let before_events = before_events.take();
                let mut last = if ways.is_empty() {
                    before.clone()
                } else {
                    Vec::new()
                };
                for way in ways {
                    let is_done = way.outcome.as_ref().is_some_and(Outcome::is_done);
                    let before = before_events
                        .as_ref()
                        .filter(|_| !is_done)
                        .unwrap_or(&before);
                    add(&mut last, sequence(&way.items, before.clone(), tasks));
                }
                last
            }
        };
    }
    before
}

fn add<'a>(tasks: &mut Vec<Unseen<'a>>, more: impl IntoIterator<Item = Unseen<'a>>) {
    for task in more {
        if tasks.len() < MOST_NAMED && !tasks.contains(&task) {
            tasks.push(task);
        }
    }
}

fn order(task: &Task, before: &[Unseen<'_>]) -> TaskOrder {
    let (order, trusted) = match task.exec {
        Exec::OffChain => (Order::Trust, &[][..]),
        _ if before.is_empty() => (Order::Enforced, before),
        _ => (Order::Partly, before),
    };
    TaskOrder {
        id: task.id.clone(),
        name: one_line(task.label()),
        actor: task.actor.clone(),
        exec: task.exec,
        order,
        after_off_chain: trusted
            .iter()
            .map(|(id, label)| StepName::new(id, label))
            .collect(),
    }
}
