//! Writes what an event waits for, and the messages, signals and errors that this names.

use std::collections::BTreeMap;
use std::sync::Arc;

use unbraid_model::{Foreign, NodeId, Timer, Trigger, ub};

use super::document::Document;
use super::markup::XSI;
use super::xml::Xml;
use crate::ns;

/// The id of each root element that an event names, by its tag and its name or code.
pub(super) type NamedRoots = BTreeMap<(&'static str, String), Arc<str>>;

/// Other modellers show an event's name, and not what it waits for. So that stands in for a missing one.
pub(super) fn event_name<'x>(xml: &'x mut Xml, name: &str, trigger: &Trigger) -> &'x mut Xml {
    match trigger.words() {
        words if name.is_empty() && !words.is_empty() => xml.name(&words).own(ub::NAMED, "false"),
        _ => xml.name(name),
    }
}

impl Document<'_> {
    pub(super) fn open_event(
        &mut self,
        tag: &'static str,
        id: &NodeId,
        name: &str,
        trigger: &Trigger,
    ) -> &mut Xml {
        event_name(
            self.xml.open(tag).attribute("id", id.as_str()),
            name,
            trigger,
        )
    }

    /// The event definition: the one that another tool wrote, or else one for the trigger.
    pub(super) fn definition(
        &mut self,
        event: &NodeId,
        trigger: &Trigger,
        foreign: Option<&Foreign>,
    ) {
        let mut children = foreign.iter().flat_map(|it| &it.children);
        let kept = children
            .find(|it| it.name.namespace == ns::BPMN && it.name.local.ends_with("EventDefinition"));
        match (kept, trigger) {
            (Some(definition), _) => self.foreign_element(definition, ""),
            (None, Trigger::Timer(timer)) => self.timer(timer.as_ref()),
            (None, Trigger::Message(name)) => self.naming("message", event, name),
            (None, Trigger::Signal(name)) => self.naming("signal", event, name),
            (None, Trigger::Error(code)) => self.naming("error", event, code),
            (None, Trigger::Condition(condition)) => {
                self.xml.open("bpmn:conditionalEventDefinition");
                self.expression("bpmn:condition", condition);
                self.xml.close();
            }
        }
    }

    fn timer(&mut self, timer: Option<&Timer>) {
        self.xml.open("bpmn:timerEventDefinition");
        match timer {
            Some(Timer::Duration(text)) => self.expression("bpmn:timeDuration", text),
            Some(Timer::Date(text)) => self.expression("bpmn:timeDate", text),
            Some(Timer::Cycle(text)) => self.expression("bpmn:timeCycle", text),
            None => {}
        }
        self.xml.close();
    }

    fn expression(&mut self, tag: &'static str, text: &str) {
        self.xml.open(tag);
        self.foreign_attribute(&XSI.attribute("type", "tFormalExpression"), true);
        self.xml.text(text).close();
    }

    /// A definition that refers to a root element. Events of one name share it.
    fn naming(&mut self, root: &'static str, event: &NodeId, name: &str) {
        self.xml.open(format!("bpmn:{root}EventDefinition"));
        if !name.is_empty() {
            let entry = self.named_roots.entry((root, name.to_owned()));
            let id = entry.or_insert_with(|| self.ids.fresh(&format!("{event}_{root}")));
            self.xml.attribute(&format!("{root}Ref"), id);
        }
        self.xml.close();
    }

    pub(super) fn named_root_elements(&mut self) {
        for ((root, name), id) in &self.named_roots {
            let attribute = if *root == "error" {
                "errorCode"
            } else {
                "name"
            };
            self.xml.open(format!("bpmn:{root}")).attribute("id", id);
            self.xml.attribute(attribute, name).close();
        }
    }
}
