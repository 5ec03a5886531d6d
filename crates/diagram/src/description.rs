//! What a screen reader says for each part of a diagram: all that its look tells.

use unbraid_model::TaskKind;

use crate::{Badge, DataReference, Icon, Label, Note, Shape, ShapeKind};

impl Shape {
    /// A spoken description, such as "Place order, user task, by Buyer, tracked".
    pub fn description(&self) -> String {
        let mut spoken = String::new();
        if let Some(name) = &self.label {
            spoken.extend([&one_line(name), ", "]);
        }
        if let Some(icon) = self.icon.filter(|_| self.names_its_trigger()) {
            spoken.extend([noun_of(icon), " "]);
        }
        spoken += self.noun();
        if self.kind.is_pool() {
            return spoken;
        }
        match (&self.actor, &self.receiver) {
            (Some(from), Some(to)) => spoken.extend([", from ", &from.name, " to ", &to.name]),
            (Some(actor), None) if self.host.is_some() => {
                spoken.extend([", arbiter ", &actor.name]);
            }
            (Some(actor), None) => spoken.extend([", by ", &actor.name]),
            (None, _) => {}
        }
        if let Some(decision) = &self.decision {
            let verb = if self.kind.is_frame() {
                ", repeats while "
            } else if self.kind == ShapeKind::Folded {
                ", "
            } else {
                ", decides "
            };
            spoken.extend([verb, &one_line(decision)]);
        }
        if let Some(payment) = &self.payment {
            spoken.extend([", ", &one_line(payment)]);
        }
        spoken += match self.badge {
            Some(Badge::Solid) => ", on-chain",
            Some(Badge::Dashed) => ", tracked",
            None => "",
        };
        spoken += match self.leads_to_end {
            true if self.kind == ShapeKind::ExclusiveSplit => ", a branch ends the process",
            true => ", then the process ends",
            false => "",
        };
        if let Some(origin) = &self.origin {
            spoken.extend([", added by rule ", origin.rule.keyword()]);
        }
        spoken
    }

    fn names_its_trigger(&self) -> bool {
        self.kind.is_intermediate() && self.kind != ShapeKind::Cancel
    }

    fn noun(&self) -> &'static str {
        match self.kind {
            ShapeKind::Start => "start event",
            ShapeKind::MessageStart => "message start event",
            ShapeKind::End => "end event",
            ShapeKind::Task | ShapeKind::Generated => self.icon.map_or("task", noun_of),
            ShapeKind::Pool => "pool",
            ShapeKind::FoldedPool => "folded pool",
            ShapeKind::Wait => "wait",
            ShapeKind::FirstEvent => "event-based gateway",
            ShapeKind::Catch => "event",
            ShapeKind::Boundary => "boundary event",
            ShapeKind::Cancel => "cancel event",
            ShapeKind::Reminder => "reminder",
            ShapeKind::ReminderStart => "non-interrupting timer start event",
            ShapeKind::Communication => "communication",
            ShapeKind::ExclusiveSplit => "exclusive split",
            ShapeKind::ExclusiveJoin => "exclusive join",
            ShapeKind::ParallelSplit => "parallel split",
            ShapeKind::ParallelJoin => "parallel join",
            ShapeKind::SubProcess => "sub-process",
            ShapeKind::Loop => "loop",
            ShapeKind::Folded => "folded",
        }
    }
}

impl DataReference {
    /// A spoken description, such as "Order, digest data object, read".
    pub fn description(&self) -> String {
        let noun = match self.badge {
            Some(Badge::Solid) => ", on-chain data object, ",
            Some(Badge::Dashed) => ", digest data object, ",
            None => ", data object, ",
        };
        let access = match (&self.read, &self.write) {
            (Some(_), Some(_)) => "read and written",
            (Some(_), None) => "read",
            (None, _) => "written",
        };
        one_line(&self.label) + noun + access
    }
}

impl Note {
    /// A spoken description, such as "Note: Four eyes".
    pub fn description(&self) -> String {
        ["Note: ", &one_line(&self.label)].concat()
    }
}

fn noun_of(icon: Icon) -> &'static str {
    match icon {
        Icon::Task(TaskKind::Plain) => "task",
        Icon::Task(TaskKind::User) => "user task",
        Icon::Task(TaskKind::Manual) => "manual task",
        Icon::Task(TaskKind::Service) => "service task",
        Icon::Task(TaskKind::Script) => "script task",
        Icon::Task(TaskKind::Send) => "send task",
        Icon::Task(TaskKind::Receive) => "receive task",
        Icon::Task(TaskKind::BusinessRule) => "rule task",
        Icon::Task(TaskKind::Call) => "call activity",
        Icon::Task(TaskKind::Private) => "private part",
        Icon::Task(TaskKind::Wait) => "wait",
        Icon::Task(TaskKind::FirstEvent) => "event-based gateway",
        Icon::Sign => "sign task",
        Icon::Start => "start of a tracked task",
        Icon::End => "end of a tracked task",
        Icon::Oracle => "oracle",
        Icon::ReverseOracle => "reverse oracle",
        Icon::DataHelper => "data helper",
        Icon::Timer => "timer",
        Icon::Message => "message",
        Icon::Signal => "signal",
        Icon::Condition => "conditional",
        Icon::Error => "error",
    }
}

fn one_line(label: &Label) -> String {
    label.text.replace('\n', " ")
}
