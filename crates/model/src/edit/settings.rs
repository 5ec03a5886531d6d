//! What engines need to know: the settings of tasks, conditions, and the names of variables.

use super::{EditError, Edited, Result};
use crate::condition::{IN_LOOP_MARKER, LOOP_MARKER, ON_FLOW};
use crate::markup::{BPMN, UB, XSI, ZEEBE, change};
use crate::text::{has_juel, is_xml_id, to_name};
use crate::variable_names::{identifier, is_variable};
use crate::{
    BlockKind, Condition, DataId, Foreign, Global, Item, NodeId, Setting, Task, XmlElement,
    XmlNode, ub,
};

/// The size of Camunda 7's database columns.
const LONGEST: usize = 255;

/// How the topics of generated tasks begin.
const OWN_TOPICS: &str = "unbraid-";

fn invalid<T>(sentence: &str) -> Result<T> {
    Err(EditError::Invalid(sentence.to_owned()))
}

/// `text` as a model keeps it, if an engine can take it.
fn accepted(setting: Setting, text: &str) -> Result<String> {
    let value = to_name(text);
    if value.contains('\n') {
        return invalid("Write this on one line.");
    } else if value == "=" || has_juel(&value) && value.rfind('}') < value.rfind('{') {
        return invalid("The expression is not complete. Write it as ${name} or as =name.");
    }
    let is_expression = value.starts_with('=') || has_juel(&value);
    let entries: Vec<&str> = value.split(',').map(str::trim).collect();
    match setting {
        _ if value.is_empty() => Ok(value),
        Setting::ResultVariable => variable(value),
        _ if is_expression => Ok(value),
        Setting::CandidateGroups | Setting::CandidateUsers => {
            let named: Vec<&str> = entries.into_iter().filter(|it| !it.is_empty()).collect();
            Ok(named.join(","))
        }
        _ if value.encode_utf16().count() > LONGEST => invalid(&format!(
            "An engine takes at most {LONGEST} characters here."
        )),
        Setting::Assignee if entries.len() > 1 => {
            invalid("A task has one assignee. Name several people as candidate users or groups.")
        }
        Setting::Topic if value.starts_with(OWN_TOPICS) => invalid(&format!(
            "Topics that begin with “{OWN_TOPICS}” belong to Unbraid's connector."
        )),
        Setting::CalledProcess if !is_xml_id(&value) => {
            invalid("Give the id of the process, such as check_credit. An id has no spaces.")
        }
        Setting::Form if value.contains(char::is_whitespace) => {
            invalid("Give the id, key or address of the form. None of these has spaces.")
        }
        Setting::Assignee | Setting::Topic | Setting::CalledProcess | Setting::Form => Ok(value),
    }
}

fn variable(name: String) -> Result<String> {
    match is_variable(&name) {
        true => Ok(name),
        false => invalid(&format!(
            "Engines cannot call a variable “{name}”. Use letters, digits and “_”, and none of \
             their own words. “{}” would do.",
            identifier(&name)
        )),
    }
}

/// Removes the settings that the task's kind makes no use of. An engine may refuse them.
pub(super) fn drop_unsuited(task: &mut Task) {
    let kind = task.kind;
    for setting in Setting::ALL {
        if !setting.suits(kind) && setting.of(task).is_some() {
            change(&mut task.foreign, |it| setting.write(it, ""));
        }
    }
    if !Setting::Form.suits(kind) {
        change(&mut task.foreign, |content| {
            (content.extensions).retain(|it| !ZEEBE.names(&it.name, "userTask"));
        });
    }
}

/// A script keeps its language, unless an expression takes its place.
fn fill(condition: &mut XmlElement, text: &str) {
    let is_expression = text.starts_with('=') || ["${", "#{"].iter().any(|it| text.starts_with(it));
    condition.attributes.retain(|it| {
        it.name.local != "resource" && !(is_expression && it.name.local == "language")
    });
    condition.children = vec![XmlNode::Text(text.to_owned())];
}

fn formal(local: &str) -> XmlElement {
    let mut element = BPMN.element(local, &[]);
    XSI.set(&mut element.attributes, "type", "bpmn:tFormalExpression");
    element
}

/// Gives the element that is named like `blank` this text, or removes it for an empty one.
fn set_among(elements: &mut Vec<XmlElement>, mut blank: XmlElement, text: &str) {
    let name = &blank.name;
    let is_it =
        |it: &XmlElement| it.name.local == name.local && it.name.namespace == name.namespace;
    match (elements.iter().position(is_it), text) {
        (None, "") => {}
        (Some(position), "") => _ = elements.remove(position),
        (Some(position), _) => fill(&mut elements[position], text),
        (None, _) => {
            fill(&mut blank, text);
            elements.push(blank);
        }
    }
}

fn set_in_loop_marker(content: &mut Foreign, text: &str) {
    let children = &mut content.children;
    let known = (children.iter()).position(|it| BPMN.names(&it.name, LOOP_MARKER));
    let position = known.unwrap_or_else(|| {
        children.push(BPMN.element(LOOP_MARKER, &[]));
        children.len() - 1
    });
    let marker = &mut children[position];
    let mut inside: Vec<XmlElement> = crate::markup::child_elements(marker).cloned().collect();
    set_among(&mut inside, formal(IN_LOOP_MARKER), text);
    marker.children = inside.into_iter().map(XmlNode::Element).collect();
    if marker.children.is_empty() && marker.attributes.is_empty() {
        children.remove(position);
    }
}

impl Global {
    /// Whether a variable holds a decision's outcome, or any data object but this one.
    pub(super) fn has_variable(&self, name: &str, but: &DataId) -> bool {
        let mut others = self.data.iter().filter(|it| it.id != *but);
        others.any(|it| it.variable_name() == name)
            || self
                .deciders()
                .any(|it| it.decision.variable_name() == name)
    }
}

impl Edited {
    pub(super) fn set_setting(&mut self, task: &NodeId, setting: Setting, text: &str) -> Result {
        let value = accepted(setting, text)?;
        let task = self.task_mut(task)?;
        if value == setting.of(task).unwrap_or_default() {
            return Ok(());
        } else if !value.is_empty() && !setting.suits(task.kind) {
            return Err(EditError::WrongKind);
        }
        change(&mut task.foreign, |it| setting.write(it, &value));
        Ok(())
    }

    pub(super) fn set_condition(&mut self, condition: &Condition, text: &str) -> Result {
        let text = &to_name(text);
        let follows_events = self.owner_of_ways(condition.node()).is_some();
        match (condition, self.item_mut(condition.node())?) {
            (Condition::Branch(_, index), Item::Block(block))
                if block.kind != BlockKind::Parallel && !follows_events =>
            {
                let branch = block.branches.get_mut(*index);
                let branch = branch.ok_or_else(|| EditError::missing("branch", index))?;
                change(&mut branch.foreign, |flow| {
                    set_among(&mut flow.children, formal(ON_FLOW), text);
                    if !text.is_empty() {
                        UB.remove(&mut flow.attributes, ub::DEFAULT);
                    }
                });
            }
            (Condition::Repeat(_), Item::Sub(sub)) if sub.repeat_on.is_some() => {
                change(&mut sub.foreign, |it| set_in_loop_marker(it, text));
            }
            (Condition::Leave(_), Item::Sub(sub)) if sub.repeat_on.is_some() => {
                let blank = UB.element(ub::EXIT_CONDITION, &[]);
                change(&mut sub.foreign, |it| {
                    set_among(&mut it.extensions, blank, text)
                });
            }
            (Condition::After(_), Item::Leaf(task)) if task.decision.is_none() => {
                change(&mut task.foreign, |it| {
                    set_among(&mut it.children, formal(ON_FLOW), text);
                });
            }
            _ => return Err(EditError::WrongKind),
        }
        Ok(())
    }

    pub(super) fn set_variable(&mut self, id: &DataId, name: &str) -> Result {
        let usual = identifier(id.as_str());
        let name = match to_name(name) {
            empty if empty.is_empty() => usual.clone(),
            name => variable(name)?,
        };
        if self.model.has_variable(&name, id) {
            return Err(EditError::Taken(name));
        }
        self.object_mut(id)?.variable = Some(name).filter(|it| *it != usual);
        Ok(())
    }
}
