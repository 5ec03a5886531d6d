//! What each pop-up lists.

use leptos::prelude::*;
use rustc_hash::FxHashMap;
use unbraid_diagram::{Diagram, Flow, Options, layout};
use unbraid_model::{
    Access, ActorId, DataId, Edit, Element, Global, Item, NodeId, Outcome, Repeat, SequenceId,
    Shape, Task,
};

use super::Popup;
use crate::features::editor::choice::Choice;
use crate::features::editor::command::Command;
use crate::features::editor::glyphs::{self, Glyph};
use crate::features::editor::picked::{Picked, Place, actors_of, earlier_deciders, is_derived};
use crate::features::editor::state::use_editor;
use crate::features::editor::text::Text;
use crate::features::editor::{actions, events, options};
use crate::state::use_app;
use crate::widgets::icons;

impl Popup {
    pub(super) fn title(&self, model: &Global) -> String {
        match self {
            Self::Insert(_) => "Add",
            Self::Wrap => "Wrap in",
            Self::Actor(_) => "Actor",
            Self::Chain => "Chain badge",
            Self::Type => "Type",
            Self::Access(_, Access::Read) => "Reads",
            Self::Access(_, Access::Write) => "Writes",
            Self::Repeat => "How it is decided",
            Self::Resume(..) => "Go on with",
            Self::Move(_) => "Move to",
            Self::Find => "Find",
            Self::Actions => "Actions",
            Self::Fixes(_) => "Fix",
            Self::RemoveData(_) => "Delete",
            Self::Heir { actor, is_merge } => {
                let name = model.actor_name(actor);
                return if *is_merge {
                    format!("Merge {name} into")
                } else {
                    format!("Who takes over from {name}?")
                };
            }
        }
        .to_owned()
    }

    pub(super) fn placeholder(&self) -> &'static str {
        match self {
            Self::Actor(_) | Self::Access(..) => "Search, or type a new name",
            _ => "Search",
        }
    }

    /// What it says when a search finds nothing.
    pub(super) fn no_match(&self) -> &'static str {
        match self {
            Self::Insert(_) => {
                "Nothing matches. Pools, lanes and messages need no drawing: they follow from who does each task."
            }
            _ => "Nothing matches.",
        }
    }

    pub(super) fn choices(&self, picked: &Picked) -> Vec<Choice> {
        let model = &picked.model;
        // Lists also have what is folded away.
        let diagram = || match use_app().presentation.folded.read().is_empty() {
            true => use_editor().diagram.get().unwrap_or_default(),
            false => layout::<Task>(model, &Options::default()).into(),
        };
        match self {
            Self::Insert(place) => insertions(model, place),
            Self::Wrap => {
                let wrap = |&shape: &Shape| {
                    shape_choice(shape, Command::wrap(picked.nodes.clone(), shape))
                };
                Shape::ALL
                    .iter()
                    .filter(|shape| !matches!(shape, Shape::Task | Shape::Wait))
                    .map(wrap)
                    .collect()
            }
            Self::Actor(nodes) => actors(model, nodes),
            Self::Chain => options::chain(picked),
            Self::Type => options::types(picked),
            Self::Access(task, access) => objects(model, task, *access),
            Self::Repeat => picked
                .task()
                .map(|task| repeats(model, task))
                .unwrap_or_default(),
            Self::Resume(block, index) => resumptions(model, block, *index),
            Self::Move(nodes) => destinations(model, &diagram(), nodes),
            Self::Find => everything(model, &diagram()),
            Self::Actions => offered_actions(picked),
            Self::Fixes(element) => fixes(element.as_ref()),
            Self::Heir { actor, .. } => heirs(model, actor),
            Self::RemoveData(object) => removals(model, object),
        }
    }

    /// The choice that declares something of the name typed.
    pub(super) fn creation(&self, name: &str) -> Option<Choice> {
        let (noun, command) = match self.clone() {
            Self::Actor(nodes) => (
                "actor",
                Command::AddActor {
                    name: name.to_owned(),
                    nodes,
                },
            ),
            Self::Access(task, access) => (
                "data object",
                Command::AddData {
                    name: name.to_owned(),
                    user: Some((task, access)),
                },
            ),
            _ => return None,
        };
        let label = if name.is_empty() {
            format!("New {noun}")
        } else {
            format!("New {noun} “{name}”")
        };
        Some(Choice::new(&label, command).icon(icons::PLUS))
    }
}

fn shape_choice(shape: Shape, command: Command) -> Choice {
    let (label, icon, purpose) = glyphs::describe(shape);
    let choice = Choice::new(label, command).icon(icon).detail(purpose);
    choice.synonyms(bpmn_words(shape))
}

/// What users of other modellers call a shape.
fn bpmn_words(shape: Shape) -> &'static str {
    match shape {
        Shape::Task => "activity user service script manual",
        Shape::Exclusive => "gateway xor decision business rule task dmn",
        Shape::Parallel => "gateway and fork",
        Shape::Loop => "repeat while",
        Shape::SubProcess => "subprocess embedded expanded collapsed",
        Shape::Wait => "timer intermediate catch event",
        Shape::FirstEvent => "event-based based gateway",
        Shape::Frame => "timer boundary event timeout",
    }
}

fn insertions(model: &Global, place: &Place) -> Vec<Choice> {
    let mut choices =
        Vec::from(Shape::ALL.map(|shape| shape_choice(shape, Command::insert(place, shape))));
    if use_editor().clipboard.read().is_some() {
        choices.push(Choice::new("Paste here", Command::Paste(place.clone())).icon(glyphs::PASTE));
    }
    let (SequenceId::Branch(split, position), Some(items)) =
        (&place.slot.sequence, model.sequence(&place.slot.sequence))
    else {
        return choices;
    };
    if place.slot.index == items.len() {
        choices.extend(options::ending(model, split, *position));
    }
    if place.slot.index == 0 {
        let rename = Command::Rename(Text::BranchName(split.clone(), *position));
        let remove = Edit::RemoveBranch {
            block: split.clone(),
            index: *position,
        };
        choices.push(Choice::new("Name this branch", rename).icon(icons::PENCIL));
        choices.push(Choice::new("Remove this branch", remove).icon(icons::TRASH));
    }
    choices
}

fn actors(model: &Global, nodes: &[NodeId]) -> Vec<Choice> {
    let follower = match nodes {
        [node] => is_derived(model, node).map(|is_on| (node, is_on)),
        _ => None,
    };
    let is_derived = follower.is_some_and(|it| it.1);
    let owners = actors_of(model, nodes);
    let affected = events::with_joins(model, nodes);
    let choice = |actor: &ActorId| {
        let edit = Edit::SetActor {
            nodes: affected.clone(),
            actor: actor.clone(),
        };
        options::actor(model, actor, edit.into()).on(!is_derived && owners == [actor])
    };
    let mut choices: Vec<_> = model.actors.iter().map(|actor| choice(&actor.id)).collect();
    choices.push(choice(&ActorId::chain()).detail("The contract does it by itself"));
    choices.extend(follower.map(|(node, is_on)| {
        let label = match node {
            _ if *node == model.start.id => "Whoever acts first",
            _ if *node == model.end.id => "Whoever acts last",
            _ => "Follow its neighbours",
        };
        let event = node.clone();
        let choice = Choice::new(label, Edit::DeriveActor { event });
        choice.icon(glyphs::ACTOR).on(is_on)
    }));
    choices
}

fn resumptions(model: &Global, block: &NodeId, index: usize) -> Vec<Choice> {
    let resume = |with: Option<&NodeId>| Edit::ResumeBranch {
        block: block.clone(),
        index,
        with: with.cloned(),
    };
    let steps = model.resumptions(block, index).into_iter().map(|item| {
        let label = match item {
            Item::Leaf(task) => task.label(),
            Item::Sub(sub) => sub.label(),
            Item::Block(_) => "The parallel block",
        };
        Choice::new(label, resume(Some(item.id())))
            .glyph(Glyph::of_actor(model, item.entry_actor()))
    });
    let end = Choice::new("The end of the process", resume(None)).icon(glyphs::END);
    steps.chain([end]).collect()
}

fn objects(model: &Global, task: &NodeId, access: Access) -> Vec<Choice> {
    let used = model
        .item_of(task)
        .and_then(Item::as_leaf)
        .map_or(&[][..], |task| access.of(task));
    let choices = model.data.iter().map(|object| {
        let is_used = used.contains(&object.id);
        let choice = Choice::new(
            object.label(),
            options::set_access(task, &object.id, access, !is_used),
        );
        choice.glyph(options::object_glyph(object)).on(is_used)
    });
    choices.collect()
}

fn repeats(model: &Global, task: &Task) -> Vec<Choice> {
    let repeated = task
        .decision
        .as_ref()
        .and_then(|it| Some(&it.repeats.as_ref()?.decision));
    let set = |repeat| Edit::SetRepeat {
        task: task.id.clone(),
        repeat,
    };
    let afresh =
        Choice::new("Decided here", set(None)).detail("By a person, conditions or a table");
    let earlier = earlier_deciders(model, task).map(|other| {
        let choice = model.choices().find(|it| it.decision == other.decision);
        let first = choice.and_then(|it| it.outcomes().into_iter().next());
        let repeat = Repeat {
            decision: other.decision.clone(),
            when: vec![first.unwrap_or(Outcome::of(true))],
        };
        let choice = Choice::new(&format!("Repeats “{}”", other.label), set(Some(repeat)));
        choice.on(repeated == Some(other.decision))
    });
    [afresh.on(repeated.is_none())]
        .into_iter()
        .chain(earlier)
        .collect()
}

fn destinations(model: &Global, diagram: &Diagram, nodes: &[NodeId]) -> Vec<Choice> {
    let flows: FxHashMap<_, _> = diagram.gaps().map(|flow| (&flow.slot, flow)).collect();
    let shapes: FxHashMap<_, _> = diagram
        .shapes
        .iter()
        .map(|shape| (&shape.id, shape))
        .collect();
    let name = |id: &NodeId| {
        let shape = shapes.get(id)?;
        Some(
            shape
                .label
                .as_ref()
                .map_or_else(|| shape.description(), |label| label.text.clone()),
        )
    };
    let choice = |flow: &Flow| {
        let branch = match (&flow.label, &flow.slot.sequence) {
            (Some(label), _) => format!(", in branch “{}”", label.text),
            (None, SequenceId::Branch(_, position)) => format!(", in branch {}", position + 1),
            _ => String::new(),
        };
        let command = Command::Move(nodes.to_vec(), flow.slot.clone());
        let choice = Choice::new(&format!("After {}", name(&flow.source)?), command);
        Some(choice.detail(&format!("Before {}{branch}", name(&flow.target)?)))
    };
    let own = model
        .run_of(nodes)
        .map(|run| vec![run.before(), run.after()])
        .unwrap_or_default();
    let slots = model
        .drop_targets(nodes)
        .into_iter()
        .filter(|slot| !own.contains(slot));
    slots.filter_map(|slot| choice(flows.get(&slot)?)).collect()
}

fn everything(model: &Global, diagram: &Diagram) -> Vec<Choice> {
    let select = |element: Element| Command::Select(vec![element]);
    let shapes = diagram.shapes.iter().filter_map(|shape| {
        let choice = Choice::new(&shape.label.as_ref()?.text, select((&shape.id).into()));
        Some(match &shape.actor {
            Some(actor) => choice.glyph(Glyph::Colour(actor.colour)).hint(&actor.name),
            None => choice,
        })
    });
    let branches = diagram.flows.iter().filter_map(|flow| {
        let choice = Choice::new(&flow.label.as_ref()?.text, select((&flow.source).into()));
        Some(choice.icon(glyphs::BRANCH).hint("Branch"))
    });
    let data = model.data.iter().map(|object| {
        Choice::new(object.label(), select((&object.id).into()))
            .icon(glyphs::DATA)
            .hint("Data")
    });
    let actors = model
        .actors
        .iter()
        .map(|actor| options::actor(model, &actor.id, select((&actor.id).into())).hint("Actor"));
    shapes.chain(data).chain(actors).chain(branches).collect()
}

fn offered_actions(picked: &Picked) -> Vec<Choice> {
    // What people look for in a context menu must be in sight without scrolling.
    let first = [
        &actions::APPEND,
        &actions::RENAME,
        &actions::COPY,
        &actions::CUT,
        &actions::PASTE,
        &actions::DUPLICATE,
        &actions::DELETE,
    ];
    let all = actions::GROUPS.iter().flat_map(|(_, actions)| *actions);
    let rest = all.filter(|action| {
        !first.contains(action) && ![&actions::MORE, &actions::CANCEL].contains(action)
    });
    let listed = first.iter().chain(rest);
    listed.filter_map(|action| action.offered(picked)).collect()
}

fn fixes(element: Option<&Element>) -> Vec<Choice> {
    let mut choices = Vec::new();
    for finding in use_app().document.findings.get().iter() {
        if element.is_some_and(|element| !finding.elements.contains(element)) {
            continue;
        }
        if finding.fixes.is_empty() {
            let show = Command::Select(finding.elements.iter().take(1).cloned().collect());
            let hint = finding.hint.as_deref().unwrap_or_default();
            choices.push(
                Choice::new(&finding.message, show)
                    .icon(icons::ALERT)
                    .detail(hint),
            );
        }
        for (position, fix) in finding.fixes.iter().enumerate() {
            let choice = Choice::new(&fix.label, Command::fix(fix)).icon(glyphs::WRENCH);
            choices.push(if position == 0 {
                choice.detail(&finding.message)
            } else {
                choice
            });
        }
    }
    choices
}

fn heirs(model: &Global, actor: &ActorId) -> Vec<Choice> {
    let others = model.actors.iter().filter(|other| other.id != *actor);
    let choices = others.map(|heir| {
        let edit = Edit::RemoveActor {
            actor: actor.clone(),
            heir: heir.id.clone(),
        };
        options::actor(model, &heir.id, edit.into())
    });
    choices.collect()
}

fn removals(model: &Global, object: &DataId) -> Vec<Choice> {
    let everywhere = Choice::new(
        "Delete the object everywhere",
        Edit::RemoveData {
            object: object.clone(),
        },
    );
    let users = model
        .leaves()
        .filter(|task| task.reads.contains(object) || task.writes.contains(object));
    let from_one = users.map(|task| {
        let edits = [Access::Read, Access::Write]
            .map(|access| options::set_access(&task.id, object, access, false));
        Choice::new(
            &format!("Only from “{}”", task.label()),
            Command::Edit(edits.into()),
        )
        .icon(icons::MINUS)
    });
    [everywhere.icon(icons::TRASH)]
        .into_iter()
        .chain(from_one)
        .collect()
}
