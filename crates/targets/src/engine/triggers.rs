//! Gives what an event waits for the definition that its engine needs.

use std::sync::Arc;

use unbraid_bpmn::code::{Code, own_condition};
use unbraid_bpmn::wording::quote;
use unbraid_bpmn::write::markup::{BPMN, PLAIN, child_elements, edit};
use unbraid_model::{Foreign, NodeId, Trigger, XmlElement, XmlNode};

use super::lower::Lowering;
use super::routing::condition;
use super::timers;

/// A wait, or an event of a frame or first event.
pub(super) struct Catch<'a> {
    pub(super) id: &'a NodeId,
    /// How a sentence names it, without the article.
    pub(super) title: &'a str,
    pub(super) trigger: &'a mut Trigger,
    pub(super) content: &'a mut Option<Arc<Foreign>>,
}

impl Lowering<'_> {
    /// An error says why the engine cannot wait for this, and ends the sentence "The wait …".
    pub(super) fn define(&mut self, event: &mut Catch<'_>) -> Result<(), String> {
        match event.trigger.clone() {
            Trigger::Timer(timer) => {
                let timer = timers::for_engine(timer.as_ref(), self.platform)?;
                *event.trigger = Trigger::Timer(Some(timer));
            }
            Trigger::Message(name) => {
                let (id, name) = self.refer(event, "message", &name);
                self.awaited.insert(id);
                *event.trigger = Trigger::Message(name);
            }
            Trigger::Signal(name) => {
                *event.trigger = Trigger::Signal(self.refer(event, "signal", &name).1);
            }
            Trigger::Condition(text) => self.define_condition(event, &text)?,
            Trigger::Error(code) => self.define_error(event, &code)?,
        }
        self.report_definition(event);
        Ok(())
    }

    /// Lets an event refer to a message or signal with a name. Returns the id and name of that.
    fn refer(&mut self, event: &mut Catch<'_>, kind: &str, name: &str) -> (String, String) {
        let reference = format!("{kind}Ref");
        let own = PLAIN.value(&definition(event.content, kind).attributes, &reference);
        let own = own.and_then(|id| self.root(kind, "id", id));
        let name = match (name.trim(), own) {
            ("", Some(at)) => id_of(&self.roots[at]),
            ("", None) => event.id.to_string(),
            _ => self.engines_name(event, name, own.is_some()),
        };
        // Camunda 7 refuses two signals of one name.
        let namesake = self.root(kind, "name", &name).filter(|_| kind == "signal");
        let at = (namesake.or(own)).unwrap_or_else(|| self.add_root(kind, event.id));
        set(&mut self.roots[at], "name", &name);
        let id = id_of(&self.roots[at]);
        set(definition(event.content, kind), &reference, &id);
        (id, name)
    }

    /// Both engines take the name of a message or signal for an expression if it looks like one.
    fn engines_name(&mut self, event: &Catch<'_>, name: &str, is_imported: bool) -> String {
        let (platform, code) = (self.platform, Code::of_text(name));
        let generated = self.catalogue.names.step_of_message(name);
        if generated.is_some_and(|id| self.ids.contains(id)) {
            let other = format!("outside.{name}");
            let message = format!(
                "The {} waits for {}, since a message between the parties is called {}.",
                event.title,
                quote(&other),
                quote(name)
            );
            self.warnings.add("event-name", event.id, message);
            return other;
        }
        if code.is_prose() {
            return platform.literal_name(name);
        }
        // One sign makes FEEL, and people type that for other reasons too.
        let is_meant = is_imported || !matches!(code, Code::Feel(_)) || code.to_feel().is_some();
        if platform.is_own_expression(name) && is_meant {
            return name.to_owned();
        }
        if let Some(expression) = platform.expression(code).filter(|_| is_meant) {
            return platform.wrap(&expression);
        }
        let message = format!(
            "The {} waits for exactly the name {}, which {} does not work out.",
            event.title,
            quote(name),
            platform.name()
        );
        self.warnings.add("event-name", event.id, message);
        platform.literal_name(name)
    }

    fn define_condition(&mut self, event: &mut Catch<'_>, text: &str) -> Result<(), String> {
        let platform = self.platform;
        if !platform.has_conditional_events() {
            let (engine, (_, version)) = (platform.name(), platform.engine());
            return Err(format!(
                "waits for a condition, which {engine} cannot do in version {version}"
            ));
        }
        let code = Code::of_event(text, event.content.as_deref());
        if matches!(code, Code::Script { .. }) {
            return Ok(());
        }
        let Some(test) = platform.expression(code) else {
            return Err(match text.trim() {
                "" => "has no condition".to_owned(),
                text => format!(
                    "has the condition {}, which {} cannot evaluate",
                    quote(text),
                    platform.name()
                ),
            });
        };
        let mut element = condition(platform, &test);
        element.name.local = "condition".to_owned();
        let own = own_condition(event.content.as_deref()).cloned();
        let children = &mut definition(event.content, "conditional").children;
        children.retain(|it| !matches!(it, XmlNode::Element(it) if Some(it) == own.as_ref()));
        children.push(XmlNode::Element(element));
        *event.trigger = Trigger::Condition(platform.wrap(&test));
        Ok(())
    }

    fn define_error(&mut self, event: &mut Catch<'_>, code: &str) -> Result<(), String> {
        if !self.platform.takes_error_code(code) {
            return Err(format!(
                "has the error code {}, which {} would take for an expression",
                quote(code),
                self.platform.name()
            ));
        }
        let own = definition(event.content, "error");
        if code.is_empty() {
            PLAIN.remove(&mut own.attributes, "errorRef");
            return Ok(());
        }
        let named = PLAIN.value(&own.attributes, "errorRef");
        let named = named.and_then(|id| self.root("error", "id", id));
        let at = named.unwrap_or_else(|| self.add_root("error", event.id));
        PLAIN.set_default(&mut self.roots[at].attributes, "name", code);
        set(&mut self.roots[at], "errorCode", code);
        set(own, "errorRef", &id_of(&self.roots[at]));
        Ok(())
    }

    /// Warns of the settings for another engine in an event's own definition.
    fn report_definition(&mut self, event: &Catch<'_>) {
        let children = event.content.iter().flat_map(|it| &it.children);
        for own in children.filter(|it| is_definition(it)) {
            let extensions = child_elements(own).flat_map(child_elements);
            let settings = Foreign {
                attributes: own.attributes.clone(),
                extensions: extensions.cloned().collect(),
                ..Foreign::default()
            };
            self.report_settings(event.id, event.title, Some(&settings));
        }
    }

    /// The position of the message, signal or error with this value of an attribute.
    fn root(&self, kind: &str, attribute: &str, value: &str) -> Option<usize> {
        self.roots.iter().position(|it| {
            BPMN.names(&it.name, kind) && PLAIN.value(&it.attributes, attribute) == Some(value)
        })
    }

    fn add_root(&mut self, kind: &str, event: &NodeId) -> usize {
        let id: NodeId = self.ids.fresh(&format!("{event}_{kind}"));
        self.roots.push(BPMN.element(kind, &[("id", id.as_str())]));
        self.roots.len() - 1
    }
}

/// Takes the user's own definition away from an event that now waits for something else.
pub(super) fn forget_definition(event: &mut Option<Arc<Foreign>>) {
    edit(event).children.retain(|it| !is_definition(it));
}

fn is_definition(element: &XmlElement) -> bool {
    element.name.local.ends_with("EventDefinition")
}

/// The event's own definition of this kind, or else a new one.
fn definition<'a>(event: &'a mut Option<Arc<Foreign>>, kind: &str) -> &'a mut XmlElement {
    let (tag, children) = (format!("{kind}EventDefinition"), &mut edit(event).children);
    children.retain(|it| !is_definition(it) || it.name.local == tag);
    let at = children.iter().position(is_definition).unwrap_or_else(|| {
        children.push(BPMN.element(&tag, &[]));
        children.len() - 1
    });
    &mut children[at]
}

pub(super) fn id_of(element: &XmlElement) -> String {
    let id = PLAIN.value(&element.attributes, "id");
    id.unwrap_or_default().to_owned()
}

pub(super) fn set(element: &mut XmlElement, attribute: &str, value: &str) {
    PLAIN.remove(&mut element.attributes, attribute);
    element.attributes.push(PLAIN.attribute(attribute, value));
}
