//! The chain can refuse a task that it sees, but only for want of other tasks that it sees.

use unbraid_model::{BlockKind, Exec, Global, Item, Task};

use super::{Order, StepName, TaskOrder};
use crate::wording::one_line;

const MOST_NAMED: usize = 10;

pub(super) fn tasks(global: &Global) -> Vec<TaskOrder> {
    let mut tasks = Vec::new();
    sequence(&global.body, Vec::new(), &mut tasks);
    tasks
}

/// Takes the off-chain tasks that can come directly before `items`, and returns those that can end them.
fn sequence<'a>(
    items: &'a [Item<Task>],
    mut before: Vec<&'a Task>,
    tasks: &mut Vec<TaskOrder>,
) -> Vec<&'a Task> {
    for item in items {
        before = match item {
            Item::Leaf(task) => {
                tasks.push(order(task, &before));
                Vec::from_iter(Some(task).filter(|it| it.exec == Exec::OffChain))
            }
            Item::Sub(sub) => {
                let closing = sub
                    .repeat_on
                    .as_ref()
                    .and(sub.body.last())
                    .and_then(Item::as_leaf);
                add(&mut before, closing.filter(|it| it.exec == Exec::OffChain));
                sequence(&sub.body, before, tasks)
            }
            Item::Block(block) => {
                // An empty parallel branch adds no way to the join that the others do not cover.
                let is_way = |items: &&[Item<Task>]| match block.kind {
                    BlockKind::Exclusive(_) => true,
                    BlockKind::Parallel => !items.is_empty(),
                };
                let ways: Vec<_> = item.sequences().filter(is_way).collect();
                let mut last = if ways.is_empty() {
                    before.clone()
                } else {
                    Vec::new()
                };
                for way in ways {
                    add(&mut last, sequence(way, before.clone(), tasks));
                }
                last
            }
        };
    }
    before
}

fn add<'a>(tasks: &mut Vec<&'a Task>, more: impl IntoIterator<Item = &'a Task>) {
    for task in more {
        if tasks.len() < MOST_NAMED && tasks.iter().all(|it| it.id != task.id) {
            tasks.push(task);
        }
    }
}

fn order(task: &Task, before: &[&Task]) -> TaskOrder {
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
            .map(|it| StepName::new(&it.id, it.label()))
            .collect(),
    }
}
