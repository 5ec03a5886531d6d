//! What differs between engines.

use unbraid_bpmn::code::Code;
use unbraid_bpmn::ns;
use unbraid_bpmn::write::markup::Vocabulary;
use unbraid_model::{Foreign, Outcome, TaskKind, XmlAttribute, XmlElement, XmlName};

use super::form::Form;

const MODELER: Vocabulary = Vocabulary::new("modeler", ns::MODELER);

/// An engine's extensions and expression language. Whatever adds to a [`Foreign`] adds defaults,
/// and leaves what the user has set.
pub(crate) trait Platform {
    /// The engine's name and version, as Camunda Modeler knows them.
    fn engine(&self) -> (&'static str, &'static str);

    /// What users call it.
    fn name(&self) -> &'static str;

    /// What starts a case, as a sentence names it.
    fn starter(&self) -> &'static str;

    fn process(&self, _process: &mut Foreign) {}

    /// Lets a node run apart from the request that leads up to it.
    fn isolate(&self, _node: &mut Foreign) {}

    /// Whether the engine runs the user's code when it reaches a task.
    fn runs_code(&self, _task: &Foreign) -> bool {
        false
    }

    /// Lets a message that a task waits for find its case.
    fn subscribe(&self, _message: &mut XmlElement) {}

    /// Makes any element's name fit the engine.
    fn fit_name(&self, _name: &mut String) {}

    /// Whether an attribute or extension element is one of this engine's.
    fn is_own(&self, name: &XmlName) -> bool;

    /// Gives a task the settings that say what its settings for the other engine do. Returns the
    /// names of those that need no warning now. `topic` is for a worker that takes the place of code.
    fn translate(&self, task: &mut Foreign, topic: &str) -> Vec<&'static str>;

    /// Whether the user has told the engine how to run a task by itself.
    fn is_implemented(&self, task: &Foreign) -> bool;

    /// Whether the user has given a task a form or people to do it.
    fn is_for_people(&self, task: &Foreign) -> bool;

    /// Whether the engine has all that it needs to throw an end event's message.
    fn can_throw(&self, event: &Foreign, definition: &XmlElement) -> bool;

    /// Hands a task to a worker, unless it is implemented. Returns the element that allows that.
    fn worker(&self, kind: TaskKind, task: &mut Foreign, topic: &str) -> TaskKind;

    /// Makes a user task. Returns the form if the task refers to it.
    fn user_task(&self, name: &mut String, task: &mut Foreign, form: Form) -> Option<Form>;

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

    /// `code` as an expression of this engine, if it is one or can be translated.
    fn expression(&self, code: Code<'_>) -> Option<String>;

    /// Whether a setting with an expression in it is in this engine's language.
    fn is_own_expression(&self, text: &str) -> bool;

    /// Whether the engine takes a date without an offset for one in its own time zone.
    fn has_local_time(&self) -> bool;

    /// A date with its offset from UTC, without what the engine cannot read of it.
    fn date<'a>(&self, text: &'a str) -> &'a str {
        text
    }

    /// Whether a cron line is in the engine's dialect.
    fn takes_cron(&self, line: &str) -> bool;

    /// Whether an event can wait for a condition.
    fn has_conditional_events(&self) -> bool;

    /// Whether an event can catch the error with this code.
    fn takes_error_code(&self, _code: &str) -> bool {
        true
    }

    /// The name of a message or signal, written so that the engine takes it for text.
    fn literal_name(&self, name: &str) -> String;

    /// Whether the engine runs scripts, in tasks and as conditions.
    fn runs_scripts(&self) -> bool;

    /// The expression that fails unless `test` holds, if a task's only flow can have no condition.
    fn assertion(&self, test: &str) -> Option<String>;

    /// The expression that gives a variable's value, and does not fail if it is not set.
    fn value_or_null(&self, variable: &str) -> String {
        variable.to_owned()
    }

    /// The expression that tests a decision's variable.
    fn is_outcome(&self, variable: &str, outcome: &Outcome) -> String;

    /// The expression with the value of `then` if `test` holds, up to where the other value follows.
    fn when(&self, test: &str, then: &str) -> String;

    /// An outcome as a literal. Without one, the expression that stops the case.
    fn outcome(&self, outcome: Option<&Outcome>) -> String;

    /// The expression whose value is the outcome of the first condition that holds.
    fn first_of(&self, cases: &[(String, &Outcome)], otherwise: Option<&Outcome>) -> String {
        let cases = cases
            .iter()
            .map(|(test, it)| self.when(test, &self.outcome(Some(it))));
        cases.chain([self.outcome(otherwise)]).collect()
    }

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
