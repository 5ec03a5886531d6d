//! What differs between engines.

use unbraid_model::{Foreign, Outcome, TaskKind, XmlAttribute, XmlElement};

use super::form::{Form, FormFile};
use crate::ns;
use crate::write::markup::Vocabulary;

const MODELER: Vocabulary = Vocabulary::new("modeler", ns::MODELER);

/// An engine's extensions and expression language. Whatever adds to a [`Foreign`] adds defaults,
/// and leaves what the user has set.
pub(crate) trait Platform {
    /// The engine's name and version, as Camunda Modeler knows them.
    fn engine(&self) -> (&'static str, &'static str);

    fn process(&self, _process: &mut Foreign) {}

    fn parallel_join(&self, _join: &mut Foreign) {}

    /// Keeps the user's code out of the request that leads up to its task. A worker repeats a
    /// request that fails or takes long, and the code would run again.
    fn isolate(&self, _task: &mut Foreign) {}

    /// Whether the engine runs the user's code when it reaches a task.
    fn runs_code(&self, _task: &Foreign) -> bool {
        false
    }

    /// Lets a message that a task waits for find its case.
    fn subscribe(&self, _message: &mut XmlElement) {}

    /// Makes any element's name fit the engine.
    fn fit_name(&self, _name: &mut String) {}

    /// Whether the user has told the engine how to run a task by itself.
    fn is_implemented(&self, task: &Foreign) -> bool;

    /// Whether the user has given a task a form or people to do it.
    fn is_for_people(&self, task: &Foreign) -> bool;

    /// Whether the engine has all that it needs to throw an end event's message.
    fn can_throw(&self, event: &Foreign, definition: &XmlElement) -> bool;

    /// Hands a task to a worker, unless it is implemented. Returns the element that allows that.
    fn worker(&self, kind: TaskKind, task: &mut Foreign, topic: &str) -> TaskKind;

    /// Makes a user task. Returns the form if it needs a file of its own.
    fn user_task(
        &self,
        name: &mut String,
        task: &mut Foreign,
        form: Form,
    ) -> Option<Box<dyn FormFile>>;

    fn call(&self, task: &mut Foreign, process: &str);

    /// Lets a DMN decision set a variable.
    fn consult_table(&self, task: &mut Foreign, decision: &str, variable: &str);

    /// Lets an expression set a variable. Returns the element that allows that.
    fn compute(&self, task: &mut Foreign, expression: &str, variable: &str) -> TaskKind;

    /// The variable that gets the result of the user's own implementation, if it has a result.
    /// That is `default` unless the user chose one.
    fn result_variable(&self, task: &mut Foreign, default: &str) -> Option<String>;

    /// An expression as attributes and conditions hold it.
    fn wrap(&self, expression: &str) -> String;

    /// The expression in `text`, if that is one expression in the engine's language.
    fn unwrap<'a>(&self, text: &'a str) -> Option<&'a str>;

    /// The expression that tests a decision's variable.
    fn is_outcome(&self, variable: &str, outcome: &Outcome) -> String;

    /// The expression whose value is the outcome of the first condition that holds.
    fn first_of(&self, cases: &[(String, &Outcome)], otherwise: Option<&Outcome>) -> String;

    /// The expression that gives a variable's value as text.
    fn as_text(&self, variable: &str) -> String;

    /// The attributes of `definitions` that open a file in the right mode of Camunda Modeler.
    fn modeler_attributes(&self) -> Vec<XmlAttribute> {
        let (name, version) = self.engine();
        vec![
            MODELER.attribute("executionPlatform", name),
            MODELER.attribute("executionPlatformVersion", version),
        ]
    }
}
