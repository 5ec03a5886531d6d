//! Work that was drawn side by side, and now runs in a row.

use std::collections::{BTreeMap, BTreeSet};

use unbraid_model::{Block, BlockKind, Branch, DataId, Item, NodeId, Task, leaves_in};

use crate::read::content::foreign::report_lost;
use crate::read::context::{Context, Rows};
use crate::read::vocabulary::{list, quote};

/// Pairs each branch that used to end by itself with the tasks that now wait for it. `open` holds
/// the last tasks of such branches, for as long as no task has followed them.
pub(super) fn find_waiting(rows: &mut Rows, items: &[Item<Task>], open: &mut BTreeSet<NodeId>) {
    for item in items {
        if let Item::Leaf(task) = item {
            let pairs = std::mem::take(open).into_iter();
            rows.pairs.extend(pairs.map(|it| [it, task.id.clone()]));
            continue;
        }
        let before = std::mem::take(open);
        for inner in item.sequences() {
            let mut left = before.clone();
            find_waiting(rows, inner, &mut left);
            open.append(&mut left);
        }
        open.extend(rows.awaited.remove(item.id()));
    }
}

/// Branches that would race for a data object run one after another, the writer first.
pub(super) fn settle_races(cx: &mut Context<'_>, items: &mut Vec<Item<Task>>) {
    for mut item in std::mem::take(items) {
        item.sequences_mut()
            .for_each(|inner| settle_races(cx, inner));
        match item {
            Item::Block(block) if block.kind == BlockKind::Parallel => {
                items.extend(settled(cx, block))
            }
            other => items.push(other),
        }
    }
}

/// The positions of the branches that write an object, and of those that read it.
#[derive(Default)]
struct Users {
    writers: BTreeSet<usize>,
    readers: BTreeSet<usize>,
}

/// The block with its racing branches as one, or just their items if no other is left.
fn settled(cx: &mut Context<'_>, mut block: Block<Task>) -> Vec<Item<Task>> {
    let order = racing(&block.branches);
    let Some(&place) = order.iter().min() else {
        return vec![Item::Block(block)];
    };
    let firsts = order
        .iter()
        .filter_map(|it| leaves_in(&block.branches[*it].items).next());
    let firsts: Vec<String> = firsts.map(|it| cx.label(it)).collect();
    let (mut row, mut last) = (Vec::new(), None);
    for &position in &order {
        let branch = &mut block.branches[position];
        let first = leaves_in(&branch.items).next().map(|it| it.id.clone());
        let pair = last.clone().zip(first);
        cx.rows.pairs.extend(pair.map(<[NodeId; 2]>::from));
        last = (leaves_in(&branch.items).last().map(|it| it.id.clone())).or(last);
        row.append(&mut branch.items);
        report_lost(&mut cx.notes, branch.foreign.take().as_deref(), || {
            quote(branch.label())
        });
    }
    let message = format!(
        "Parallel branches use a data object while one of them writes it. They now run in a row: \
         those that begin with {}.",
        list(&firsts)
    );
    cx.notes.assumed("row", row.first().map(Item::id), message);
    if order.len() == block.branches.len() {
        for gateway in [&block.split, &block.join] {
            report_lost(&mut cx.notes, gateway.foreign.as_deref(), || {
                quote(gateway.id.as_str())
            });
        }
        return row;
    }
    block.branches[place] = Branch::new(None, row);
    let (emptied, mut positions) = (BTreeSet::from_iter(order), 0..);
    block.branches.retain(|_| {
        positions
            .next()
            .is_some_and(|it| it == place || !emptied.contains(&it))
    });
    vec![Item::Block(block)]
}

/// The branches that take part in a race, those that read least of the others' first.
fn racing(branches: &[Branch<Task>]) -> Vec<usize> {
    let mut objects: BTreeMap<&DataId, Users> = BTreeMap::new();
    for (position, branch) in branches.iter().enumerate() {
        for task in leaves_in(&branch.items) {
            task.writes
                .iter()
                .for_each(|it| _ = objects.entry(it).or_default().writers.insert(position));
            task.reads
                .iter()
                .for_each(|it| _ = objects.entry(it).or_default().readers.insert(position));
        }
    }
    let mut needs: BTreeMap<usize, usize> = BTreeMap::new();
    for Users { writers, readers } in objects.values() {
        if !writers.is_empty() && writers.union(readers).nth(1).is_some() {
            for &user in writers.union(readers) {
                *needs.entry(user).or_default() += usize::from(!writers.contains(&user));
            }
        }
    }
    let mut order = Vec::from_iter(needs.keys().copied());
    order.sort_by_key(|it| needs[it]);
    order
}
