//! The name that is typed for a new step, which may say whose it is: `Check stock @Seller`.

use unbraid_model::{ActorId, Edit, Element, Global, Item, NodeId, apply};

/// The only participant of a new model, until it is named.
pub const FIRST_ACTOR: (&str, &str) = ("actor", "Participant");

/// Whether the node is a new step, whose first name may name its actor too.
pub fn takes_actor(model: &Global, node: &NodeId) -> bool {
    (model.item_of(node)).is_some_and(|it| it.id() == node && it.awaits_name())
}

/// The edits that give a node the name that was typed for it.
pub fn edits(model: &Global, node: &NodeId, typed: &str) -> Vec<Edit> {
    let mention = mention(typed).filter(|_| takes_actor(model, node));
    let assignment = mention.and_then(|(name, actor)| Some((name, assign(model, node, actor)?)));
    let (name, mut edits) = assignment.unwrap_or((typed, Vec::new()));
    // Last, since it changes the node's id.
    edits.push(Edit::Rename {
        element: node.into(),
        name: name.to_owned(),
    });
    edits
}

/// The name, and the actor after an `@` that begins a word.
fn mention(typed: &str) -> Option<(&str, &str)> {
    let (name, actor) = typed.rsplit_once('@')?;
    let begins_word = name.is_empty() || name.ends_with(char::is_whitespace);
    (begins_word && actor.starts_with(char::is_alphabetic)).then(|| (name, actor.trim()))
}

fn assign(model: &Global, node: &NodeId, name: &str) -> Option<Vec<Edit>> {
    // A new loop or sub-process comes with a task.
    let inside = model.item_of(node)?.sequences().flatten();
    let inside = inside.filter(|it| it.awaits_name()).map(Item::id);
    let nodes: Vec<NodeId> = [node].into_iter().chain(inside).cloned().collect();
    let is_meant = |other: &str| other.to_lowercase() == name.to_lowercase();
    let known = model.actors.iter().find(|it| is_meant(&it.name));
    let known = known.map(|it| it.id.clone());
    if let Some(actor) = known.or(is_meant(ActorId::CHAIN).then(ActorId::chain)) {
        return Some(vec![Edit::SetActor { nodes, actor }]);
    }
    let name = name.to_owned();
    if let [only] = &model.actors[..]
        && (only.id.as_str(), only.name.as_str()) == FIRST_ACTOR
        && (model.leaves()).all(|it| it.actor != only.id || nodes.contains(&it.id))
    {
        let element = (&only.id).into();
        return Some(vec![Edit::Rename { element, name }]);
    }
    let declaration = Edit::AddActor { name };
    let Element::Actor(actor) = apply(model, &declaration).ok()?.created.pop()? else {
        return None;
    };
    Some(vec![declaration, Edit::SetActor { nodes, actor }])
}

#[cfg(test)]
mod tests {
    use unbraid_model::{Actor, SequenceId, Shape, Slot, apply_all};

    use super::*;

    /// Each task's name and actor, and all actors, after these names were typed for new tasks.
    fn drawn(names: &[&str]) -> (Vec<String>, usize) {
        let mut model = Global::new("process", "", Actor::new(FIRST_ACTOR.0, FIRST_ACTOR.1, 0));
        for (index, typed) in names.iter().enumerate() {
            let (sequence, shape) = (SequenceId::Root, Shape::Task);
            let at = Slot { sequence, index };
            model = apply(&model, &Edit::Insert { at, shape }).unwrap().model;
            model = apply_all(&model, &edits(&model, &"task".into(), typed))
                .unwrap()
                .model;
        }
        let tasks = model
            .leaves()
            .map(|it| format!("{} [{}]", it.name, it.actor));
        (tasks.collect(), model.actors.len())
    }

    #[test]
    fn a_mention_names_declares_or_finds_the_actor() {
        let (tasks, actors) = drawn(&[
            "Order @Buyer",
            "Ship @Sea freight",
            "Pay @buyer",
            "Log @Chain",
        ]);
        assert_eq!(
            tasks,
            [
                "Order [buyer]",
                "Ship [sea_freight]",
                "Pay [buyer]",
                "Log [chain]"
            ]
        );
        assert_eq!(actors, 2);
    }

    #[test]
    fn the_first_actor_keeps_the_tasks_that_it_has() {
        let (tasks, actors) = drawn(&["Order", "Ship @Seller"]);
        assert_eq!(tasks, ["Order [actor]", "Ship [seller]"]);
        assert_eq!(actors, 2);
    }

    #[test]
    fn any_other_at_sign_is_part_of_the_name() {
        let names = ["Mail sales@example.org", "Meet @ noon", "Sell @5"];
        assert_eq!(drawn(&names).0, names.map(|it| format!("{it} [actor]")));
    }
}
