//! What dropping would do. The preview and the drop ask the same question.

use leptos::prelude::*;
use unbraid_diagram::{Diagram, Flow, Key, Lane, Point, Rect, Shape, ShapeKind};
use unbraid_model::{Access, ActorId, DataId, Edit, Element, Global, Item, NodeId};

use super::targets::{covers, is_work, nearest_flow, takes_actor};
use super::{Dragged, Position};
use crate::canvas::{Part, hit};
use crate::features::editor::command::Command;
use crate::features::editor::picked::{Picked, actors_of};
use crate::features::editor::state::use_editor;
use crate::features::editor::{events, options};
use crate::state::use_app;

/// How far from a flow moved items may be dropped, in pixels of the window.
const MOVE_REACH: f64 = 70.0;
/// This close to a flow that takes nothing, the user is told why.
const REFUSAL_REACH: i32 = 10;
/// Further than this from a flow, a drop in another lane changes the actor and not the order.
const FLOW_IN_LANE: i32 = 14;

#[derive(Clone, Default, PartialEq)]
pub(in crate::features::editor) struct Aim {
    pub(in crate::features::editor) highlight: Highlight,
    /// What would happen, why nothing would, or where to go.
    pub(super) says: String,
    pub(super) command: Option<Command>,
    /// Whether a drop that does nothing is worth a message.
    is_refusal: bool,
}

#[derive(Clone, Default, PartialEq)]
pub(in crate::features::editor) enum Highlight {
    #[default]
    None,
    Flow(Key),
    Part(Rect),
    /// A row of the list of data objects.
    Listed(DataId),
    Lasso(Rect),
}

impl Aim {
    pub(super) fn of(dragged: &Dragged, (x, y): Position) -> Self {
        let app = use_app();
        let model = &app.document.model.get();
        let diagram = &use_editor().diagram.get().unwrap_or_default();
        let under = document().element_from_point(x as f32, y as f32);
        let inside = |selector| under.as_ref()?.closest(selector).ok()?;
        let point = app.editing.to_diagram(x, y);
        let on_canvas = inside(".drawing").map(|_| point);
        let part = on_canvas.and_then(|point| hit(diagram, point));

        let object = match (
            part,
            inside("[data-object]").and_then(|it| it.get_attribute("data-object")),
        ) {
            (Some(Part::Data(data)), _) => {
                Some((data.object.clone(), Highlight::Part(data.bounds)))
            }
            (_, Some(id)) => Some((id.as_str().into(), Highlight::Listed(id.into()))),
            _ => None,
        };
        if let Some((task, (object, highlight))) = dragged.writer().zip(object) {
            return Self::access(model, task, Some(&object), Access::Write, highlight);
        }
        let shape = match part {
            Some(Part::Shape(shape)) => Some(shape),
            _ => None,
        };
        let task = shape.filter(|shape| shape.kind == ShapeKind::Task);
        // Inside a sub-process, its flows still take new steps.
        let is_on_flow = || {
            matches!(
                nearest_flow(&mut diagram.gaps(), point),
                Some((_, ..=REFUSAL_REACH))
            )
        };
        let work = shape.filter(|shape| is_work(shape));
        match (dragged, work) {
            (Dragged::New(unbraid_model::Shape::Frame), Some(work))
                if task.is_some() || !is_on_flow() =>
            {
                let command = Command::deadline(model, selection_or(work));
                return Self::attach(command.map_err(|it| it.to_string()), "a deadline", work);
            }
            (Dragged::NewReminder, Some(work)) => {
                let command = Command::reminder(model, selection_or(work));
                return Self::attach(command, "a reminder", work);
            }
            _ => {}
        }
        match (dragged, on_canvas, task) {
            (Dragged::NewReminder, ..) => Self::hint("Drop it on a task or a sub-process"),
            (Dragged::Lasso(corner), ..) => Self::lasso(diagram, Rect::spanning(*corner, point)),
            (Dragged::New(_) | Dragged::Items(_), Some(point), _) => {
                Self::flow(model, diagram, dragged, point)
            }
            (Dragged::New(_) | Dragged::Items(_), None, _) => Self::hint("Drop it on a flow"),
            (Dragged::Data(object), _, Some(task)) => Self::access(
                model,
                &task.id,
                Some(object),
                Access::Read,
                Highlight::Part(task.bounds),
            ),
            (Dragged::Data(_), ..) => Self::hint("Drop it on a task that reads it"),
            (Dragged::NewData, _, Some(task)) => Self::access(
                model,
                &task.id,
                None,
                Access::Write,
                Highlight::Part(task.bounds),
            ),
            (Dragged::NewData, Some(_), _) => {
                let command = Command::AddData {
                    name: String::new(),
                    user: None,
                };
                Self::does(
                    command,
                    "Drop it on the task that writes it".to_owned(),
                    Highlight::None,
                )
            }
            (Dragged::NewData, ..) => Self::hint("Drop it on the task that writes it"),
            (Dragged::Writer(_), ..) => Self::hint("Drop it on the data object to write"),
            (Dragged::Actor(actor), ..) => Self::assign(model, actor, shape),
        }
    }

    pub(super) fn carry_out(self) {
        match self.command {
            Some(command) => command.run(None),
            None if self.is_refusal => use_app().toasts.info(self.says),
            None => {}
        }
    }

    fn does(command: Command, says: String, highlight: Highlight) -> Self {
        Self {
            highlight,
            says,
            command: Some(command),
            is_refusal: false,
        }
    }

    fn hint(says: &str) -> Self {
        Self {
            says: says.to_owned(),
            ..Self::default()
        }
    }

    fn refusal(says: &str) -> Self {
        Self {
            is_refusal: true,
            ..Self::hint(says)
        }
    }

    fn attach(command: Result<Command, String>, what: &str, work: &Shape) -> Self {
        let says = format!("Give {} {what}", this_or_selection(&selection_or(work)));
        match command {
            Ok(command) => Self::does(command, says, Highlight::Part(work.bounds)),
            Err(reason) => Self::refusal(&reason),
        }
    }

    fn flow(model: &Global, diagram: &Diagram, dragged: &Dragged, point: Point) -> Self {
        let nearest = nearest_flow(&mut diagram.gaps(), point);
        if let Some((flow, ..=REFUSAL_REACH)) = nearest
            && let Err(reason) = model.can_drop(dragged.moving(), &flow.slot)
        {
            return Self::refusal(&reason.to_string());
        }
        let open = use_editor().open_slots.read();
        let nearest = nearest_flow(
            &mut diagram.gaps().filter(|flow| open.contains(&flow.slot)),
            point,
        );
        let at = |flow: &Flow, command, says: &str| {
            Self::does(command, says.to_owned(), Highlight::Flow(flow.key()))
        };
        let reach = MOVE_REACH / use_app().editing.camera.get().zoom;
        let nodes = dragged.moving();
        let lane = diagram.lanes.iter().find(|it| covers(it.bounds, point));
        if let Some(aim) = lane.and_then(|lane| Self::lane(model, dragged, lane, nearest)) {
            return aim;
        }
        match (dragged, nearest) {
            // People drop new shapes anywhere, as other modellers let them.
            (Dragged::New(shape), Some((flow, _))) => at(
                flow,
                Command::insert(&flow.slot.clone().into(), *shape),
                "Insert at the highlighted flow",
            ),
            (_, Some((flow, away))) if f64::from(away) <= reach => {
                let run = model.run_of(nodes);
                if run.is_ok_and(|run| [run.before(), run.after()].contains(&flow.slot)) {
                    return Self::hint("Drop it on another flow");
                }
                at(
                    flow,
                    Command::Move(nodes.to_vec(), flow.slot.clone()),
                    "Move to the highlighted flow",
                )
            }
            _ => match model.picked_items(nodes) {
                Err(reason) => Self::refusal(&reason.to_string()),
                Ok(_) => Self::refusal("Shapes place themselves. To move one, drop it on a flow."),
            },
        }
    }

    /// A lane gives its actor to a new shape, and to what is moved to it and onto no other flow.
    fn lane(
        model: &Global,
        dragged: &Dragged,
        lane: &Lane,
        nearest: Option<(&Flow, i32)>,
    ) -> Option<Self> {
        let (actor, name, nodes) = (&lane.party.id, &lane.party.name, dragged.moving());
        if let Dragged::New(shape) = dragged {
            let (flow, _) = nearest?;
            let command = Command::insert_for(model, &flow.slot, *shape, actor);
            let says = format!("Insert at the lit flow, for {name}");
            return Some(Self::does(command, says, Highlight::Flow(flow.key())));
        }
        let is_own = |flow: &Flow| nodes.contains(&flow.source) || nodes.contains(&flow.target);
        let is_on_flow = nearest.is_some_and(|(flow, away)| away <= FLOW_IN_LANE && !is_own(flow));
        if is_on_flow || actors_of(model, nodes).iter().all(|it| *it == actor) {
            return None;
        }
        let edit = Edit::SetActor {
            nodes: events::with_joins(model, nodes),
            actor: actor.clone(),
        };
        let says = format!("Assign {} to {name}", this_or_selection(nodes));
        Some(Self::does(edit.into(), says, Highlight::Part(lane.bounds)))
    }

    /// Without an object, a new one is meant.
    fn access(
        model: &Global,
        id: &NodeId,
        object: Option<&DataId>,
        access: Access,
        highlight: Highlight,
    ) -> Self {
        let Some(task) = model.item_of(id).and_then(Item::as_leaf) else {
            return Self::default();
        };
        if let Err(reason) = access.allowed_for(task) {
            return Self::refusal(&reason.to_string());
        }
        let (command, name) = match model.data.iter().find(|it| Some(&it.id) == object) {
            Some(object) => (
                options::set_access(id, &object.id, access, true).into(),
                object.label(),
            ),
            None => (
                Command::AddData {
                    name: String::new(),
                    user: Some((id.clone(), access)),
                },
                "a new object",
            ),
        };
        Self::does(
            command,
            format!("{} {} {name}", task.label(), access.verb()),
            highlight,
        )
    }

    fn assign(model: &Global, actor: &ActorId, shape: Option<&Shape>) -> Self {
        let Some(shape) = shape.filter(|shape| takes_actor(shape)) else {
            return Self::hint("Drop it on a shape");
        };
        let nodes = selection_or(shape);
        let what = this_or_selection(&nodes);
        let says = format!("Assign {what} to {}", model.actor_name(actor));
        Self::does(
            Edit::SetActor {
                nodes: events::with_joins(model, &nodes),
                actor: actor.clone(),
            }
            .into(),
            says,
            Highlight::Part(shape.bounds),
        )
    }

    fn lasso(diagram: &Diagram, area: Rect) -> Self {
        let is_caught = |shape: &&Shape| match shape.kind.is_frame() {
            true => area.contains(shape.bounds),
            false => area.intersects(shape.bounds),
        };
        let caught = diagram
            .shapes
            .iter()
            .filter(is_caught)
            .map(|shape| Element::from(&shape.id));
        Self::does(
            Command::Select(caught.collect()),
            String::new(),
            Highlight::Lasso(area),
        )
    }
}

/// Dropping on one of the selected shapes concerns them all.
fn selection_or(shape: &Shape) -> Vec<NodeId> {
    let selected = Some(Picked::now().nodes).filter(|nodes| nodes.contains(&shape.id));
    selected.unwrap_or_else(|| vec![shape.id.clone()])
}

fn this_or_selection(nodes: &[NodeId]) -> &'static str {
    if nodes.len() == 1 {
        "this"
    } else {
        "the selection"
    }
}
