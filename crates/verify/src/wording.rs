//! Faults as sentences in the model's own names.

use unbraid_model::graph::NodeKind;
use unbraid_model::{ActorId, Global, Storage};

use crate::Problem;
use crate::machine::Fault;
use crate::system::{Action, Holds, NetIx, NodeIx, Role, System, VarIx};

/// An actor as it stands inside a sentence.
pub(crate) fn actor_name(global: &Global, actor: &ActorId) -> String {
    match actor.is_chain() {
        true => "the chain".to_owned(),
        false => one_line(global.actor_name(actor)),
    }
}

pub(crate) fn one_line(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Our own words get a capital at the start of a sentence. Users' names keep their case.
pub(crate) fn sentence(mut text: String) -> String {
    if text.starts_with("the ") {
        text.replace_range(..1, "T");
    }
    text
}

impl System<'_> {
    /// Whoever runs a net.
    pub(crate) fn owner_name(&self, net: NetIx) -> String {
        match &self.nets[net].owner {
            Some(owner) => actor_name(self.global, owner),
            None => "the global model".to_owned(),
        }
    }

    /// A net, at the start of a sentence.
    pub(crate) fn model_name(&self, net: NetIx) -> String {
        match self.nets[net].role {
            Role::Global => "The global model".to_owned(),
            Role::Chain => "The on-chain model".to_owned(),
            Role::Participant => format!("The model of {}", self.owner_name(net)),
        }
    }

    /// A node's name, or what it is if it has none.
    pub(crate) fn label(&self, node: NodeIx) -> String {
        let node = &self.nodes[node];
        if !node.name.trim().is_empty() {
            return one_line(&node.name);
        }
        let kind = match node.kind {
            NodeKind::Start => "the start event ",
            NodeKind::End => "the end event ",
            NodeKind::Exclusive => "the exclusive gateway ",
            NodeKind::Parallel => "the parallel gateway ",
            NodeKind::SubProcess => "the sub-process ",
            NodeKind::Loop => "the loop ",
            NodeKind::EventBased => "the event-based gateway ",
            NodeKind::Boundary(_) => "the boundary event ",
            NodeKind::Reminder => "the reminder ",
            _ => "",
        };
        format!("{kind}{}", node.id)
    }

    /// A node as it stands inside a sentence.
    pub(crate) fn quoted(&self, at: NodeIx) -> String {
        let node = &self.nodes[at];
        let label = self.label(at);
        match node.closes() {
            Some(sub) if node.name.trim().is_empty() => {
                format!("the end of {}", self.quoted(self.original(sub)))
            }
            _ if node.is_event() && node.leaves.is_some() => self.quoted_event(at),
            // Generated names quote the tasks that they are about.
            _ if label.contains('“') => format!("‹{label}›"),
            _ if node.name.trim().is_empty() && node.kind != NodeKind::Task => label,
            _ => format!("“{label}”"),
        }
    }

    /// What a step is called on a button or in a diagram.
    pub(crate) fn caption(&self, at: NodeIx) -> String {
        let node = &self.nodes[at];
        let subject = node.performs.unwrap_or(at);
        let original = &self.nodes[subject];
        let Some(sub) = original.leaves.or(original.parent) else {
            return self.label(subject);
        };
        let sub = self.original(sub);
        match node.action {
            Action::Interrupt => sentence(format!("{}: {}", self.label(sub), self.label(subject))),
            Action::Cancel(_) => format!("Cancel {}", self.quoted(sub)),
            Action::Close => format!("End of {}", self.quoted(sub)),
            Action::Remind if original.name.trim().is_empty() => {
                format!("Reminder in {}", self.quoted(sub))
            }
            _ => self.label(subject),
        }
    }

    fn quoted_event(&self, at: NodeIx) -> String {
        let node = &self.nodes[at];
        let frame = node.leaves.map(|it| self.quoted(self.original(it)));
        let event = &self.nodes[node.performs.unwrap_or(at)];
        let name = match (node.action, one_line(&event.name)) {
            (Action::Cancel(_), _) => "the cancel event".to_owned(),
            (_, name) if name.is_empty() => format!("the event {}", event.id),
            (_, name) => format!("the event “{name}”"),
        };
        format!("{name} on {}", frame.unwrap_or_default())
    }

    /// For a share of a frame, that frame in the global model, which names it best.
    pub(crate) fn original(&self, node: NodeIx) -> NodeIx {
        let frame = self.nodes[node].frame;
        frame.map_or(node, |frame| self.frames[frame].shares[0])
    }

    /// What a variable holds.
    pub(crate) fn subject(&self, var: VarIx) -> String {
        match &self.vars[var].holds {
            Holds::Data { object, .. } => one_line(self.object(*object).label()),
            Holds::Decision(decision) => decision.to_string(),
            Holds::Running(task) => self.label(*task),
            Holds::Forecast(frame) => self.frames[*frame].decision.to_string(),
        }
    }

    /// `The model of Buyer: “Ship” has no incoming flow.`
    pub(crate) fn about(&self, node: NodeIx, code: &str, complaint: &str) -> Problem {
        let model = self.model_name(self.nodes[node].net);
        self.problem_at(
            node,
            code,
            format!("{model}: {} {complaint}.", self.quoted(node)),
        )
    }

    fn problem_at(&self, node: NodeIx, code: &str, message: String) -> Problem {
        Problem {
            owner: self.nets[self.nodes[node].net].owner.clone(),
            node: Some(self.nodes[node].id.clone()),
            ..Problem::new(code, sentence(message))
        }
    }

    /// Why the actor of a task that is due cannot start it.
    fn hindrance(&self, task: NodeIx, waiting: Option<NodeIx>) -> String {
        let Some(actor) = self.nodes[task].actor else {
            return String::new();
        };
        let name = actor_name(self.global, actor);
        match waiting {
            Some(node) => format!("{name} is still at {}", self.quoted(node)),
            None if self
                .nets
                .iter()
                .any(|net| net.owner.as_ref() == Some(actor)) =>
            {
                format!("the model of {name} has ended, or can no longer start")
            }
            None => format!("there is no model for {name}"),
        }
    }

    pub(crate) fn explain(&self, fault: Fault) -> Problem {
        let it = |node: NodeIx| self.quoted(node);
        let who = |node: NodeIx| self.owner_name(self.nodes[node].net);
        let what = |var: VarIx| self.subject(var);
        let (node, code, message) = match fault {
            Fault::TooEarly { node, due } => {
                let task = it(self.nodes[node].performs.unwrap_or(node));
                let state = due.map_or("has ended".to_owned(), |due| format!("is at {}", it(due)));
                let verb = match self.nodes[node].action {
                    Action::Interrupt => "fire",
                    Action::Close => "reach",
                    _ => "start",
                };
                (
                    node,
                    "out-of-order",
                    format!(
                        "{} can {verb} {task} while the global model {state}.",
                        who(node)
                    ),
                )
            }
            Fault::HeldUp {
                task,
                waiting,
                is_late,
            } => {
                let mut why = self.hindrance(task, waiting);
                if is_late {
                    why.push_str(", in a frame that has been interrupted");
                }
                (
                    waiting.unwrap_or(task),
                    "held-up",
                    format!("the global model allows {} now, but {why}.", it(task)),
                )
            }
            Fault::Deadlock { task, waiting } => {
                let why = self.hindrance(task, waiting);
                (
                    waiting.unwrap_or(task),
                    "deadlock",
                    format!("Nothing can move: {} is due, but {why}.", it(task)),
                )
            }
            Fault::NeverEnds { node } => (
                node,
                "never-ends",
                format!(
                    "the process is over, but {} waits for ever at {}.",
                    who(node),
                    it(node)
                ),
            ),
            Fault::Spins { node } => (
                node,
                "never-ends",
                format!("{} goes round for ever through {}.", who(node), it(node)),
            ),
            Fault::Livelock => {
                let message = "From here the models can keep moving, but can never all end.";
                return Problem::new("never-ends", message.to_owned());
            }
            Fault::Unread { queue } => {
                let node = self.queues[queue].writers[0];
                (
                    node,
                    "unread-message",
                    format!(
                        "the message that {} sends in {} is never received.",
                        who(node),
                        it(node)
                    ),
                )
            }
            Fault::Rejected { node, target } => (
                node,
                "rejected",
                format!(
                    "the chain rejects a transaction of {}: it is not ready for {}.",
                    who(node),
                    it(target)
                ),
            ),
            Fault::NotItsStep { node } => (
                node,
                "rejected",
                format!(
                    "the chain rejects {}: it has no such step for {}.",
                    it(node),
                    who(node)
                ),
            ),
            Fault::NeverStarted { node } => (
                node,
                "never-started",
                format!(
                    "Nothing starts {}: its model begins with {}, which waits for nothing.",
                    who(node),
                    it(node)
                ),
            ),
            Fault::WaitsForNothing { node } => {
                return self.about(
                    node,
                    "malformed",
                    "waits for a step that is not on the chain",
                );
            }
            Fault::Misplaced { node, task } => (
                node,
                "misplaced",
                format!(
                    "{} runs in the wrong model, or for the wrong actor.",
                    it(task)
                ),
            ),
            Fault::Untold { node, decision } => {
                let ignorant = self.owner_name(self.vars[decision].net);
                (
                    node,
                    "unknown-decision",
                    format!(
                        "{ignorant} needs the decision {} at {}, and was never told.",
                        what(decision),
                        it(node)
                    ),
                )
            }
            Fault::NoBranch { node, outcome } => {
                let complaint = format!(
                    "has no branch, or several, for the outcome {}",
                    self.outcomes[outcome]
                );
                return self.about(node, "no-branch", &complaint);
            }
            Fault::Stale { node, copy } => (
                node,
                "stale-data",
                match self.nodes[node].performs {
                    Some(task) => format!(
                        "{} reads {}, but {} lacks its latest value.",
                        it(task),
                        what(copy),
                        self.owner_name(self.vars[copy].net)
                    ),
                    None => format!(
                        "After {}, the chain lacks the latest value of {}.",
                        it(node),
                        what(copy)
                    ),
                },
            ),
            Fault::Unlinked { node, object } => {
                return self.about(
                    node,
                    "stale-data",
                    &format!(
                        "does not read {}, as it does in the global model",
                        what(object)
                    ),
                );
            }
            Fault::WrongCopy { node, object } => {
                let complaint = match self.object(object).storage {
                    Storage::Digest => format!("takes the hash of {} for its value", what(object)),
                    _ => format!("takes the value of {} for a hash", what(object)),
                };
                return self.about(node, "stale-data", &complaint);
            }
            Fault::Leak { node, object } => (
                node,
                "leak",
                format!("{} puts {} on the chain in clear.", it(node), what(object)),
            ),
            Fault::BypassesChain { node, object } => (
                node,
                "leak",
                format!(
                    "{} puts {} in a message, although the chain secures it.",
                    it(node),
                    what(object)
                ),
            ),
            Fault::StartUnrecorded { node } => (
                node,
                "unrecorded",
                format!(
                    "{} is tracked, but runs without its start on the chain.",
                    it(node)
                ),
            ),
            Fault::EndUnrecorded { task } => (
                task,
                "unrecorded",
                format!(
                    "{} is tracked, but its end never reaches the chain.",
                    it(task)
                ),
            ),
            Fault::TracksNothing { node } => {
                return self.about(node, "unrecorded", "refers to no tracked task");
            }
            Fault::SeveralEnds { node } => {
                return self.about(
                    node,
                    "unsupported",
                    "is reached while other tokens are inside; join them first",
                );
            }
        };
        self.problem_at(node, code, message)
    }
}
