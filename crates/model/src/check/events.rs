//! Waits, first events and frames wait for what their actor can wait for, and use no data.

use super::Subject;
use super::times::{Place, Timed};
use crate::{
    Access, ActorId, CatchEvent, Edit, Exec, Finding, Fix, Item, NodeId, SubProcess, Task,
    TaskKind, Timer, Trigger, leaves_in,
};

pub(super) fn check(subject: &Subject, findings: &mut Vec<Finding>) {
    let mut pass = Pass { subject, findings };
    for item in subject.model.items() {
        match item {
            Item::Leaf(task) if task.kind == TaskKind::Wait => pass.wait(task),
            Item::Leaf(task) if task.first_event.is_some() => pass.first_event(task, item.events()),
            Item::Sub(sub) if sub.frame.is_some() => pass.frame(sub, item.events()),
            _ => {}
        }
    }
}

struct Pass<'a> {
    subject: &'a Subject<'a>,
    findings: &'a mut Vec<Finding>,
}

fn make_timer(node: &NodeId) -> Edit {
    Edit::SetTrigger {
        node: node.clone(),
        trigger: Trigger::Timer(Timer::read("P7D")),
    }
}

impl Pass<'_> {
    fn wait(&mut self, wait: &Task) {
        let name = format!("wait “{}”", wait.label());
        let trigger = wait.trigger.as_ref().unwrap_or(&Trigger::Timer(None));
        self.trigger(&wait.id, name.clone(), trigger, Place::Wait, &wait.actor);
        self.no_data(wait, &name);
        if wait.exec != Exec::OffChain && !wait.actor.is_chain() {
            let actor = self.subject.actor_name(&wait.actor);
            let message = format!("The {name} is on the chain, but belongs to {actor}.");
            let to_chain = Edit::set_actor(&wait.id, &ActorId::chain());
            self.findings.push(
                Finding::error("wait-on-chain", &wait.id, message)
                    .hint("A participant waits on its own engine. The chain waits for everybody.")
                    .fix("Make it off-chain", Edit::set_exec(wait, Exec::OffChain))
                    .fix("Let the chain wait", to_chain),
            );
        }
    }

    fn first_event(&mut self, task: &Task, events: &[CatchEvent]) {
        let name = format!("first event “{}”", task.label());
        self.no_data(task, &name);
        if task.exec != Exec::OffChain || task.actor.is_chain() {
            return self.findings.push(self.first_event_on_chain(task, &name));
        }
        for event in events {
            let name = format!("event “{}” of “{}”", event.label(), task.label());
            self.trigger(
                &event.id,
                name,
                &event.trigger,
                Place::FirstEvent,
                &task.actor,
            );
        }
    }

    fn first_event_on_chain(&self, task: &Task, name: &str) -> Finding {
        let message = format!("The {name} is on the chain, which cannot wait for several things.");
        let mut finding = Finding::error("first-event-on-chain", &task.id, message)
            .hint("To let the chain keep the time, give the awaited work a deadline.");
        let off_chain = Edit::set_exec(task, Exec::OffChain);
        if !task.actor.is_chain() {
            return finding.fix("Make it off-chain", off_chain);
        }
        finding
            .fixes
            .extend(self.subject.model.actors.first().map(|actor| Fix {
                label: format!("Let {} wait", self.subject.actor_name(&actor.id)),
                edits: vec![Edit::set_actor(&task.id, &actor.id), off_chain],
            }));
        finding
    }

    fn frame(&mut self, sub: &SubProcess<Task>, events: &[CatchEvent]) {
        let has_own_task = || leaves_in(&sub.body).any(|task| task.actor == sub.actor);
        for (position, event) in events.iter().enumerate() {
            let name = format!("event “{}” on “{}”", event.label(), sub.label());
            let delete = Edit::Delete {
                nodes: vec![event.id.clone()],
            };
            let finding = if sub.actor.is_chain() && position > 0 {
                let message = format!("The {name} is one too many: the chain keeps one deadline.");
                Finding::error("chain-event", &event.id, message)
                    .hint("For a second deadline, put one frame inside another.")
            } else if matches!(event.trigger, Trigger::Error(_))
                && !sub.actor.is_chain()
                && !has_own_task()
            {
                let arbiter = self.subject.actor_name(&sub.actor);
                let message =
                    format!("The {name} waits for an error, but {arbiter} has no task there.");
                Finding::error("error-event", &event.id, message)
                    .hint("An engine sees only the errors of its own tasks.")
            } else {
                self.trigger(&event.id, name, &event.trigger, Place::Frame, &sub.actor);
                continue;
            };
            self.findings
                .push(finding.fix("Delete it, with its way", delete));
        }
    }

    fn trigger(
        &mut self,
        node: &NodeId,
        name: String,
        trigger: &Trigger,
        place: Place,
        actor: &ActorId,
    ) {
        let on_chain = actor.is_chain();
        let finding = match trigger {
            Trigger::Timer(timer) => {
                let timer = timer.as_ref();
                let timed = Timed {
                    node,
                    name,
                    timer,
                    place,
                    on_chain,
                };
                return self.findings.extend(timed.finding());
            }
            _ if on_chain => {
                let message = format!(
                    "The {name} is no timer, and the chain hears of no {}.",
                    trigger.noun()
                );
                Finding::error("chain-event", node, message)
            }
            Trigger::Error(_) if place != Place::Frame => {
                let message = format!(
                    "The {name} waits for an error, but no work is going on that could fail."
                );
                Finding::error("error-event", node, message)
                    .hint("Attach the event to the task that may fail.")
            }
            Trigger::Condition(text) if text.trim().is_empty() => {
                let message =
                    format!("The {name} has no condition, so no engine can tell when it holds.");
                Finding::warning("no-condition", node, message)
            }
            _ => return,
        };
        self.findings
            .push(finding.fix("Make it a timer of 7 days", make_timer(node)));
    }

    fn no_data(&mut self, task: &Task, name: &str) {
        for (access, id) in Access::all_of(task) {
            let object = self.subject.object(id).map_or(id.as_str(), |it| it.label());
            let message = format!("The {name} {} “{object}”.", access.verb());
            let label = format!("Take “{object}” away from it");
            self.findings.push(
                Finding::error("wait-data", &task.id, message)
                    .also(id)
                    .hint("It only waits. Use the data in a task beside it.")
                    .fix(label, Edit::revoke(task, id, access)),
            );
        }
    }
}
