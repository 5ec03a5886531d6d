//! What can be folded, and what that hides.

use std::collections::BTreeSet;

use unbraid_diagram::{Figure, figures};
use unbraid_model::{Global, Item, NodeId, Task, items_in};

/// The sub-process, block or first event that a node belongs to, or else the nearest around it.
pub fn nearest<'a>(model: &'a Global, node: &NodeId) -> Option<&'a NodeId> {
    let mut item = model.item_of(node)?;
    loop {
        let slot = model.slot_of(item.id())?;
        let shows = |it: &Figure<Task>| {
            it.item.id() == item.id() || it.ways.is_some_and(|it| it.split.id == *item.id())
        };
        let figure = figures(model.sequence(&slot.sequence)?).find(shows)?;
        // The ways of a frame lie outside it.
        let is_inside = figure.item.id() == item.id() || figure.item.as_leaf().is_some();
        if is_inside && can_fold(&figure) {
            return Some(figure.item.id());
        }
        item = model.item_of(slot.sequence.owner()?)?;
    }
}

fn can_fold(figure: &Figure<'_, Task>) -> bool {
    match figure.item {
        Item::Leaf(_) => figure.ways.is_some(),
        Item::Block(_) => true,
        Item::Sub(sub) => *figure.shown().id() == sub.id,
    }
}

/// Each node that is hidden, with each of the `folded` items that hides it, the outermost first.
pub fn hidden<'a>(model: &'a Global, folded: &BTreeSet<NodeId>) -> Vec<(&'a NodeId, &'a NodeId)> {
    let mut pairs = Vec::new();
    if folded.is_empty() {
        return pairs;
    }
    let inner = model.items().flat_map(Item::sequences);
    for figure in [&model.body[..]].into_iter().chain(inner).flat_map(figures) {
        let (item, id) = (figure.item, figure.item.id());
        if !(folded.contains(id) && can_fold(&figure)) {
            continue;
        }
        let ways = figure.ways.filter(|_| item.as_leaf().is_some());
        // The events on a sub-process's border stay in sight.
        let stays = |node: &NodeId| {
            node == id || ways.is_none() && item.events().iter().any(|it| it.id == *node)
        };
        let on_ways = ways.iter().flat_map(|it| &it.branches);
        let items =
            items_in(std::slice::from_ref(item)).chain(on_ways.flat_map(|it| items_in(&it.items)));
        let nodes = items
            .flat_map(Item::node_ids)
            .chain(ways.map(|it| &it.join.id));
        pairs.extend(nodes.filter(|it| !stays(it)).map(|node| (node, id)));
    }
    pairs
}

/// What stays folded if some nodes are to be seen.
pub fn revealing(
    model: &Global,
    folded: &BTreeSet<NodeId>,
    is_wanted: impl Fn(&NodeId) -> bool,
) -> BTreeSet<NodeId> {
    let mut rest = folded.clone();
    for (_, item) in hidden(model, folded)
        .into_iter()
        .filter(|it| is_wanted(it.0))
    {
        rest.remove(item);
    }
    rest
}

#[cfg(test)]
mod tests {
    use unbraid_diagram::{Options, layout};
    use unbraid_testkit::{Profile, generate, parse};

    use super::*;

    #[test]
    fn a_node_is_hidden_exactly_if_folding_takes_its_shape_away() {
        for seed in 0..20 {
            let model = generate(seed, &Profile::default().timed());
            let drawn = |options: &Options| -> BTreeSet<NodeId> {
                let shapes = layout(&model, options).shapes.into_iter();
                shapes.map(|it| it.id).collect()
            };
            let mut options = Options::default();
            let all = drawn(&options);
            let some = all.iter().step_by(5).filter_map(|it| nearest(&model, it));
            options.folded = some.cloned().collect();
            let hidden = hidden(&model, &options.folded);
            let is_shown = |node: &&NodeId| hidden.iter().all(|it| it.0 != *node);
            let shown: BTreeSet<_> = all.iter().filter(is_shown).cloned().collect();
            assert_eq!(shown, drawn(&options), "{seed}");
        }
    }

    #[test]
    fn revealing_a_node_unfolds_all_around_it_and_nothing_else() {
        let model = parse("par[p1]{ sub[p1]{ A[p1] } | sub[p1]{ B[p1] } }; C[p1]");
        let around = |id: &str| nearest(&model, &id.into()).cloned();
        let all = [model.body[0].id().clone()].into_iter();
        let folded = all.chain(around("A")).chain(around("B")).collect();
        let rest = revealing(&model, &folded, |it| it.as_str() == "A");
        assert_eq!(rest, BTreeSet::from_iter(around("B")));
        assert_eq!((rest.len(), around("C")), (1, None));
    }
}
