//! The forms of tasks, blocks, events and selections of several.

use unbraid_bpmn::code::ConditionOf;
use unbraid_model::{
    Access, Block, BlockKind, Condition, DecisionId, Edit, Exec, Gateway, Global, Item, NodeId,
    Repeat, SequenceId, Task, TaskKind,
};

use super::field::{Field, Look};
use super::{Form, engine, payment, timed};
use crate::features::editor::actions::{self, Action};
use crate::features::editor::choice::Choice;
use crate::features::editor::command::Command;
use crate::features::editor::picked::{Picked, Place, earlier_deciders};
use crate::features::editor::popup::Popup;
use crate::features::editor::text::Text;
use crate::features::editor::{events, glyphs, options};
use crate::widgets::icons;

const BRANCH_BOXES: &str =
    "Left, the label in the diagram. Right, the answer that leads into the branch.";

/// None if the process itself is selected, or nothing.
pub(super) fn one(picked: &Picked) -> Option<Form> {
    let (model, node) = (&picked.model, picked.node()?);
    let mut fields = vec![Field::text(Text::Name(node.into()))];
    if let Some(way) = picked.way() {
        return Some(timed::event(picked, &way, fields));
    } else if let Some(reminder) = picked.reminder() {
        return Some(timed::reminder(picked, reminder, fields));
    }
    let title = match picked.item() {
        Some(item @ Item::Leaf(it)) => {
            return Some(match it.kind {
                TaskKind::Wait => timed::wait(picked, it, fields),
                TaskKind::FirstEvent => timed::first_event(picked, item, fields),
                _ => task(picked, it, fields),
            });
        }
        Some(Item::Block(block)) if events::owner_of(model, block).is_some() => {
            fields.extend(gateway(picked, "Actor of the join", &block.join));
            fields.extend(branches(model, block));
            fields.extend(deeds(picked, &[&actions::ADD_BRANCH]));
            "Exclusive join"
        }
        Some(item @ Item::Block(block)) => {
            fields.extend(gateway(picked, "Actor of the split", &block.split));
            fields.extend(gateway(picked, "Actor of the join", &block.join));
            fields.extend(branches(model, block));
            fields.extend(deeds(picked, &[&actions::ADD_BRANCH, &actions::UNWRAP]));
            fields.extend(conditions(model, item));
            match (&block.kind, *node == block.split.id) {
                (BlockKind::Exclusive(_), true) => "Exclusive split",
                (BlockKind::Exclusive(_), false) => "Exclusive join",
                (BlockKind::Parallel, true) => "Parallel split",
                (BlockKind::Parallel, false) => "Parallel join",
            }
        }
        Some(Item::Sub(sub)) if *node == sub.start.id => "Start of a sub-process",
        Some(Item::Sub(sub)) if *node == sub.end.id => "End of a sub-process",
        Some(item @ Item::Sub(sub)) => {
            fields.extend(match sub.frame {
                Some(_) => timed::arbiter(picked, item),
                None => owner(picked, "Actor", node)
                    .map(|it| it.note("Opens and closes it. Each step inside has its own actor.")),
            });
            let note = match sub.repeat_on {
                Some(_) => "It runs once, and again whenever its last task decides true.",
                None => "It runs once.",
            };
            let types = Field::new("Type", Look::Toggles, options::types(picked));
            fields.extend(types.note(note).if_any());
            fields.extend(timed::of_work(picked, item));
            fields.extend(deeds(picked, &[&actions::UNWRAP]));
            fields.extend(conditions(model, item));
            if sub.repeat_on.is_some() {
                "Loop"
            } else {
                "Sub-process"
            }
        }
        None => {
            let events = [
                (&model.start, "Start", "Whoever acts first."),
                (&model.end, "End", "Whoever acts last."),
            ];
            let (event, title, note) = events.into_iter().find(|(event, ..)| event.id == *node)?;
            fields.extend(
                owner(picked, "Actor", node)
                    .map(|it| it.note(if event.derived { note } else { "" })),
            );
            title
        }
    };
    Some(Form::new(title, fields))
}

pub(super) fn several(picked: &Picked) -> Form {
    let owner = options::owner(&picked.model, &picked.nodes);
    let fields = [
        Field::new("Actor", Look::Select, Vec::from_iter(owner)).if_any(),
        Field::explained("Chain badge", options::chain(picked)).if_any(),
        deeds(
            picked,
            &[
                &actions::WRAP,
                &actions::DEADLINE,
                &actions::REMINDER,
                &actions::MOVE,
                &actions::DUPLICATE,
                &actions::DELETE,
            ],
        ),
    ];
    Form::new(
        &format!("{} elements", picked.elements.len()),
        fields.into_iter().flatten().collect(),
    )
}

fn task(picked: &Picked, task: &Task, mut fields: Vec<Field>) -> Form {
    let model = &picked.model;
    fields.extend(owner(picked, "Actor", &task.id).map(Field::half));
    fields.extend((select("Type", options::types(picked), Popup::Type).half()).if_any());
    fields.push(Field::explained("Chain badge", options::chain(picked)));
    let Some(decision) = &task.decision else {
        if task.kind != TaskKind::Private && task.resets.is_none() {
            fields.extend(payment::fields(model, task));
        }
        fields.push(accesses(picked, task, "Reads", Access::Read).half());
        fields.push(accesses(picked, task, "Writes", Access::Write).half());
        fields.extend(engine::of_task(model, task));
        let title = match task.kind {
            TaskKind::Private => "Private part",
            _ => "Task",
        };
        let timed = picked
            .item()
            .into_iter()
            .flat_map(|it| timed::of_work(picked, it));
        return Form {
            last_fields: [Field::heading("More")].into_iter().chain(timed).collect(),
            ..Form::new(title, fields)
        };
    };
    if task.exec == Exec::OnChain || task.payment.is_some() {
        fields.extend(payment::fields(model, task));
    }
    fields.push(accesses(picked, task, "Reads", Access::Read));
    fields.push(engine::decider(model, task));
    fields.extend(repetition(picked, task, decision.repeats.as_ref()));
    fields.extend(
        engine::conditions(model, task)
            .iter()
            .map(engine::condition),
    );
    let mut last_fields = engine::of_rule_task(model, task);
    last_fields.extend([
        Field::heading("More"),
        decision_name(&task.id, &decision.id),
    ]);
    Form {
        table: decision.repeats.is_none().then(|| task.id.clone()),
        last_fields,
        ..Form::new("Rule task", fields)
    }
}

pub(super) fn decision_name(decider: &NodeId, decision: &DecisionId) -> Field {
    let note = format!(
        "Engines keep its outcome in the variable {}.",
        decision.variable_name()
    );
    Field::text(Text::Decision(decider.clone())).note(&note)
}

fn gateway(picked: &Picked, title: &str, gateway: &Gateway) -> Option<Field> {
    let note = match (gateway.derived, gateway.actor.is_chain()) {
        (true, true) => "Follows its neighbours. It is the chain's while the contract needs it.",
        (true, false) => "Follows its neighbours, until you choose an actor.",
        (false, _) => "",
    };
    Some(owner(picked, title, &gateway.id)?.note(note))
}

/// The conditions that lie on the branches of a block or on a loop, under what decides.
fn conditions(model: &Global, item: &Item<Task>) -> Vec<Field> {
    let places = match item {
        Item::Block(block) => Vec::from_iter(
            (0..block.branches.len()).map(|it| Condition::Branch(item.id().clone(), it)),
        ),
        _ => vec![Condition::Repeat(item.id().clone())],
    };
    let Some(first) = places.iter().find_map(|it| ConditionOf::at(model, it)) else {
        return Vec::new();
    };
    let own = engine::conditions(model, first.task);
    let own = own.iter().filter(|it| it.place.node() == item.id());
    let heading = engine::decider(model, first.task);
    [heading]
        .into_iter()
        .chain(own.map(engine::condition))
        .collect()
}

pub(super) fn owner(picked: &Picked, title: &str, node: &NodeId) -> Option<Field> {
    let owner = options::owner(&picked.model, std::slice::from_ref(node))?;
    Some(Field::new(title, Look::Select, vec![owner]))
}

/// Shows the choice that is on.
pub(super) fn select(title: &str, choices: Vec<Choice>, popup: Popup) -> Field {
    let current = choices
        .into_iter()
        .find(|choice| choice.is_on == Some(true));
    let current = current.map(|it| Choice::new(&it.label, Command::Open(popup)).glyph(it.glyph));
    Field::new(title, Look::Select, Vec::from_iter(current))
}

pub(super) fn deeds(picked: &Picked, actions: &[&'static Action]) -> Option<Field> {
    let choices = actions.iter().filter_map(|action| action.offered(picked));
    Field::new("", Look::Buttons, choices.collect()).if_any()
}

fn accesses(picked: &Picked, task: &Task, title: &str, access: Access) -> Field {
    let used = access.of(task).iter().map(|id| {
        let object = picked.model.data.iter().find(|object| object.id == *id);
        let name = object.map_or(id.as_str(), |object| object.label());
        let choice =
            Choice::new(name, options::set_access(&task.id, id, access, false)).icon(icons::CLOSE);
        choice
            .detail("Remove")
            .tooltip(&format!("No longer {} {name}", access.verb()))
    });
    let add =
        Choice::new("Add", Command::Open(Popup::Access(task.id.clone(), access))).icon(icons::PLUS);
    Field::new(title, Look::Chips, used.chain([add]).collect())
}

fn repetition(picked: &Picked, task: &Task, repeat: Option<&Repeat>) -> Vec<Field> {
    let model = &picked.model;
    let how = |label: &str| {
        Field::new(
            "How it is decided",
            Look::Select,
            vec![Choice::new(label, Command::Open(Popup::Repeat))],
        )
    };
    let Some(repeat) = repeat else {
        let earlier = earlier_deciders(model, task).next();
        return Vec::from_iter(earlier.map(|_| how("Decided here")));
    };
    let first = model.deciders().find(|it| *it.decision == repeat.decision);
    let choice = model.choices().find(|it| *it.decision == repeat.decision);
    let outcomes = choice.map(|it| it.outcomes()).unwrap_or_default();
    let toggles = outcomes.iter().map(|outcome| {
        let when = outcomes
            .iter()
            .filter(|it| repeat.when.contains(it) != (*it == outcome));
        let toggled = Repeat {
            decision: repeat.decision.clone(),
            when: when.cloned().collect(),
        };
        let edit = Edit::SetRepeat {
            task: task.id.clone(),
            repeat: Some(toggled),
        };
        Choice::new(outcome.as_str(), edit).on(repeat.when.contains(outcome))
    });
    vec![
        how(&format!(
            "Repeats “{}”",
            first.map_or(repeat.decision.as_str(), |it| it.label)
        )),
        Field::new("True if that was", Look::Toggles, toggles.collect()),
    ]
}

fn branches<'a>(model: &'a Global, block: &'a Block<Task>) -> impl Iterator<Item = Field> + 'a {
    let (split, count) = (&block.split.id, block.branches.len());
    block
        .branches
        .iter()
        .enumerate()
        .map(move |(index, branch)| {
            let number = index + 1;
            let shift = |to: Option<usize>| {
                let edit = to.filter(|to| *to < count).map(|to| Edit::MoveBranch {
                    block: split.clone(),
                    from: index,
                    to,
                });
                edit.map(Command::from).unwrap_or_default()
            };
            let end = Place::at(SequenceId::Branch(split.clone(), index), branch.items.len());
            let mut choices = vec![
                Choice::new(
                    &format!("Add to branch {number}"),
                    Command::Open(Popup::Insert(end)),
                )
                .icon(icons::PLUS),
                Choice::new(
                    &format!("Move branch {number} up"),
                    shift(index.checked_sub(1)),
                )
                .icon(glyphs::UP),
                Choice::new(
                    &format!("Move branch {number} down"),
                    shift(Some(index + 1)),
                )
                .icon(glyphs::DOWN),
                Choice::new(
                    &format!("Remove branch {number}"),
                    Edit::RemoveBranch {
                        block: split.clone(),
                        index,
                    },
                )
                .icon(icons::TRASH),
            ];
            let (title, ending) = match branch.ends_early() {
                true => (
                    format!("Branch {number}, ends early"),
                    format!("Let branch {number} go on"),
                ),
                false => (
                    format!("Branch {number}"),
                    format!("End the process in branch {number}"),
                ),
            };
            let ending =
                options::ending(model, split, index).map(|it| it.labelled(&ending).detail(""));
            choices.splice(1..1, ending);
            let field = Field::new(&title, Look::Branch, choices);
            let field = field.with_text(Text::BranchName(split.clone(), index));
            match branch.outcome {
                Some(_) => field
                    .with_text(Text::Outcome(split.clone(), index))
                    .note(if number == count { BRANCH_BOXES } else { "" }),
                None => field,
            }
        })
}
