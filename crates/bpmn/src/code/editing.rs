//! What an editor needs to let users write conditions and rename variables.

use unbraid_model::{
    Access, Condition, DataId, DataObject, DataType, Edit, Global, Item, Outcome, Setting, Task,
    XmlElement, XmlNode,
};

use super::plain::Plain;
use super::{Code, Engine, typed};
use crate::wording::quote;
use crate::write::marks::Mark;
use crate::write::markup::{PLAIN, child_elements, text_of};

/// A condition, and the task whose engine evaluates it.
#[derive(Debug, Clone)]
pub struct ConditionOf<'a> {
    model: &'a Global,
    /// The rule task, or the task that the condition follows.
    pub task: &'a Task,
    /// Where the model keeps it.
    pub place: Condition,
    /// The label of its branch. Empty for any other.
    pub branch: &'a str,
}

/// A variable that a condition can use.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Variable {
    /// What engines call it.
    pub name: String,
    /// What it holds, or where it comes from.
    pub description: String,
}

impl<'a> ConditionOf<'a> {
    /// The conditions that a task evaluates or could, in their order.
    pub fn task(model: &'a Global, task: &'a Task) -> Vec<Self> {
        let at = |place, branch| Self {
            model,
            task,
            place,
            branch,
        };
        let Some(decision) = &task.decision else {
            let after = Some(Condition::After(task.id.clone()));
            return Vec::from_iter(
                (after.filter(|it| it.element(model).is_some())).map(|it| at(it, "")),
            );
        };
        if decision.repeats.is_some() || task.first_event.is_some() {
            return Vec::new();
        }
        let steered_by = |task: &Task| {
            let mut items = model.items();
            items.find(|it| {
                it.choice()
                    .is_some_and(|it| Some(it.decision) == task.decision_id())
            })
        };
        let of_item = |item: &'a Item<Task>| match item {
            Item::Block(block) => (block.branches.iter().enumerate())
                .map(|(index, it)| at(Condition::Branch(block.split.id.clone(), index), it.label()))
                .collect(),
            _ => {
                let leave = Some(Condition::Leave(item.id().clone()));
                let places = [Condition::Repeat(item.id().clone())].into_iter();
                let places = places.chain(leave.filter(|it| it.element(model).is_some()));
                places.map(|it| at(it, "")).collect::<Vec<_>>()
            }
        };
        // An imported inclusive block, or loop that tests first, keeps them where it repeats the decision.
        let mut elsewhere = Vec::new();
        for other in model.leaves() {
            let repeat = other.decision.as_ref().and_then(|it| it.repeats.as_ref());
            let Some(repeat) = repeat.filter(|it| it.decision == decision.id) else {
                continue;
            };
            match steered_by(other) {
                Some(item @ Item::Block(block)) if Mark::Way.is_on(other) => {
                    let taken = (block.branches.iter())
                        .position(|it| it.outcome == Some(Outcome::of(true)));
                    elsewhere.extend(taken.and_then(|it| of_item(item).into_iter().nth(it)));
                }
                Some(item @ Item::Sub(_)) if repeat.when == [Outcome::of(true)] => {
                    elsewhere.extend(of_item(item).into_iter().filter(|it| it.code().is_some()));
                }
                _ => {}
            }
        }
        match elsewhere.is_empty() {
            true => steered_by(task).map(of_item).unwrap_or_default(),
            false => elsewhere,
        }
    }

    /// The condition in a place, if a task evaluates or could evaluate it.
    pub fn at(model: &'a Global, place: &Condition) -> Option<Self> {
        let item = model.item_of(place.node())?;
        let maker = |decision| model.leaves().find(|it| it.decision_id() == Some(decision));
        let task = item.as_leaf().or_else(|| maker(item.choice()?.decision))?;
        let repeat = task.decision.as_ref().and_then(|it| it.repeats.as_ref());
        let task = repeat.map_or(Some(task), |it| maker(&it.decision))?;
        Self::task(model, task)
            .into_iter()
            .find(|it| it.place == *place)
    }

    /// Every condition that the model has or could have.
    fn all(model: &'a Global) -> impl Iterator<Item = Self> {
        model.leaves().flat_map(|task| Self::task(model, task))
    }

    fn code(&self) -> Option<Code<'a>> {
        self.place.element(self.model).map(Code::of_condition)
    }

    /// As the file holds it. Empty if there is none.
    pub fn text(&self) -> &'a str {
        self.place.element(self.model).map_or("", text_of)
    }

    /// The edits that set it to what a user has typed, or a sentence on why that is no condition.
    /// The task comes to read the data objects that it newly names, so that it has their values.
    pub fn edits(&self, typed: &str) -> Result<Vec<Edit>, String> {
        let text = typed::condition(typed, self.code())?;
        let (old, new) = (typed::variables(self.text()), typed::variables(&text));
        let is_wanted = |object: &&DataObject| {
            let name = object.variable_name();
            let [was_named, is_named] = [&old, &new].map(|all| all.iter().any(|it| it.1 == name));
            let mut writers = self
                .model
                .leaves()
                .filter(|it| it.writes.contains(&object.id));
            // The user's own code may set such a variable where the model does not show it.
            let is_at_hand = object.implicit && writers.all(|it| it.actor == self.task.actor);
            is_named && !was_named && !is_at_hand && !self.task.writes.contains(&object.id)
        };
        let reads = self
            .model
            .data
            .iter()
            .filter(is_wanted)
            .map(|it| Edit::SetAccess {
                task: self.task.id.clone(),
                object: it.id.clone(),
                access: Access::Read,
                granted: true,
            });
        let mut edits: Vec<Edit> = reads.collect();
        let condition = self.place.clone();
        edits.push(Edit::SetCondition { condition, text });
        Ok(edits)
    }

    /// The variables that its party has by then, and after them those that it can be sent.
    pub fn variables(&self) -> Vec<Variable> {
        let (model, task) = (self.model, self.task);
        let earlier = model.leaves().take_while(|it| it.id != task.id);
        let earlier: Vec<&Task> = earlier.chain([task]).collect();
        let own = || earlier.iter().filter(|it| it.actor == task.actor);
        let (mut known, mut sendable) = (Vec::new(), Vec::new());
        let variable = |name: String, description: String| Variable { name, description };
        for object in &model.data {
            let (name, label) = (object.variable_name(), quote(object.label()));
            if own().any(|it| it.reads.contains(&object.id) || it.writes.contains(&object.id)) {
                known.push(variable(name, format!("Data object {label}")));
            } else if earlier.iter().any(|it| it.writes.contains(&object.id)) {
                let party = model.actor_name(&task.actor);
                sendable.push(variable(name, format!("{party} will then be told {label}")));
            }
        }
        for other in own() {
            let label = quote(other.label());
            if let Some(decision) = other.decision_id().filter(|_| other.id != task.id) {
                known.push(variable(
                    decision.variable_name(),
                    format!("Outcome of {label}"),
                ));
            }
            for name in set_by(other) {
                if known.iter().all(|it| it.name != name) {
                    known.push(variable(name.to_owned(), format!("Set by {label}")));
                }
            }
        }
        sendable.retain(|it| known.iter().all(|other| other.name != it.name));
        [known, sendable].concat()
    }

    /// A sentence on what may keep it from working, if anything does.
    pub fn doubt(&self) -> Option<String> {
        let code = self.code()?;
        match Engine::ALL.map(|it| it.evaluates(code)) {
            [false, false] => {
                return Some("This is text, which no engine can evaluate.".to_owned());
            }
            [true, false] => return Some("Only Camunda 7 can evaluate this.".to_owned()),
            [false, true] => return Some("Only Camunda 8 can evaluate this.".to_owned()),
            [true, true] => {}
        }
        let (plain, known) = (Plain::of(code)?, self.variables());
        let mut named = typed::variables(self.text()).into_iter().map(|it| it.1);
        if let Some(name) = named.find(|name| known.iter().all(|it| it.name != *name)) {
            return Some(format!(
                "Nothing in the model sets {} before this. Unless a form or worker of {} does, the condition cannot hold.",
                quote(name),
                self.model.actor_name(&self.task.actor),
            ));
        }
        let numbers = typed::compared_with_numbers(&plain);
        let text = self.model.data.iter().find(|it| {
            it.data_type != DataType::Integer
                && !it.implicit
                && numbers.contains(&it.variable_name().as_str())
        })?;
        Some(format!(
            "{} is compared with a number. Select that data object, and set its type to Integer.",
            quote(text.label())
        ))
    }
}

/// The variables of a task's form fields, output mappings and result.
fn set_by(task: &Task) -> Vec<&str> {
    let extensions = task.foreign.iter().flat_map(|it| &it.extensions);
    let parts = extensions.flat_map(child_elements).filter_map(|part| {
        let attribute = match part.name.local.as_str() {
            "formField" => "id",
            "outputParameter" => "name",
            "output" => "target",
            _ => return None,
        };
        PLAIN.value(&part.attributes, attribute)
    });
    parts.chain(Setting::ResultVariable.of(task)).collect()
}

/// The edits that rename an object's variable, in plain conditions too. With them come the tasks
/// whose other settings or code may still use the old name.
pub fn rename_variable<'a>(
    model: &'a Global,
    object: &DataId,
    name: &str,
) -> (Vec<Edit>, Vec<&'a Task>) {
    let mut edits = vec![Edit::SetVariable {
        object: object.clone(),
        name: name.to_owned(),
    }];
    let Some(known) = model.data.iter().find(|it| it.id == *object) else {
        return (edits, Vec::new());
    };
    let renamed = DataObject {
        variable: Some(name.trim().to_owned()).filter(|it| !it.is_empty()),
        ..known.clone()
    };
    let (old, new) = (known.variable_name(), renamed.variable_name());
    let mut left: Vec<&Task> = model.leaves().filter(|it| task_names(it, &old)).collect();
    for condition in ConditionOf::all(model).filter(|it| names(it.text(), &old)) {
        let mut text = condition.text().to_owned();
        let mentions = typed::variables(condition.text()).into_iter().rev();
        for (at, _) in mentions.filter(|it| it.1 == old) {
            text.replace_range(at..at + old.len(), &new);
        }
        if condition.code().and_then(Plain::of).is_some() && text != condition.text() {
            let condition = condition.place;
            edits.push(Edit::SetCondition { condition, text });
        } else if left.iter().all(|it| it.id != condition.task.id) {
            left.push(condition.task);
        }
    }
    (edits, left)
}

fn names(text: &str, variable: &str) -> bool {
    (text.split(|it: char| !it.is_alphanumeric() && it != '_')).any(|word| word == variable)
}

fn task_names(task: &Task, variable: &str) -> bool {
    fn element_names(element: &XmlElement, variable: &str) -> bool {
        let in_child = |child: &XmlNode| match child {
            XmlNode::Element(child) => element_names(child, variable),
            XmlNode::Text(text) => names(text, variable),
        };
        element
            .attributes
            .iter()
            .any(|it| names(&it.value, variable))
            || element.children.iter().any(in_child)
    }
    task.foreign.as_deref().is_some_and(|content| {
        let code = (content.children.iter()).filter(|it| it.name.local != "conditionExpression");
        content
            .attributes
            .iter()
            .any(|it| names(&it.value, variable))
            || code
                .chain(&content.extensions)
                .any(|it| element_names(it, variable))
    })
}
