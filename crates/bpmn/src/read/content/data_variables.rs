//! What engines call the data objects of another tool's file.
//!
//! BPMN names a variable after its object, and the id is whatever the tool made up. The file's forms
//! and expressions are kept as they are, so their spelling of that name wins.

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::DataObject;

use crate::code::{RESULT_VARIABLES, embedded};
use crate::read::NoteKind;
use crate::read::context::Context;
use crate::read::spelling::in_ascii;
use crate::read::vocabulary::quote;
use crate::read::xml::Element;
use crate::variables::{identifier, is_variable};

/// The words in a process's forms, mappings, expressions and scripts.
#[derive(Default)]
pub(in crate::read) struct Mentions {
    /// The variables that fields and mappings set, each with the type of its first typed field.
    declared: FxHashMap<String, Option<String>>,
    words: FxHashSet<String>,
    /// The first declared variable, or else word, by its letters and digits in lower case.
    by_letters: FxHashMap<String, String>,
}

impl Mentions {
    pub(in crate::read) fn of(process: Element<'_>) -> Self {
        let mut mentions = Self::default();
        process.descendants().for_each(|it| mentions.declare_in(it));
        process
            .descendants()
            .for_each(|it| mentions.read_code_in(it));
        mentions
    }

    /// The type of the form field that sets `variable`.
    pub(in crate::read) fn field_type(&self, variable: &str) -> Option<&str> {
        self.declared.get(variable)?.as_deref()
    }

    fn declare_in(&mut self, element: Element<'_>) {
        let variable = match element.name().local {
            "formField" | "formProperty" => element.get("variable").or(element.get("id")),
            "outputParameter" => element.get("name"),
            "output" | "out" => element.get("target"),
            "userTaskForm" => {
                let form = serde_json::from_str(element.text()).unwrap_or_default();
                return self.declare_components(&form);
            }
            _ => None,
        };
        if let Some(variable) = variable {
            self.declare(variable, element.get("type"));
        }
        for (name, value) in element.attributes() {
            if RESULT_VARIABLES.contains(&name.local) {
                self.declare(value, None);
            }
        }
    }

    /// The fields of one of Camunda's JSON forms.
    fn declare_components(&mut self, form: &serde_json::Value) {
        for field in form["components"].as_array().into_iter().flatten() {
            let data_type = match field["type"].as_str() {
                Some("checkbox") => Some("boolean"),
                Some("number") if field["serializeToString"] == true => None,
                Some("number") if field["decimalDigits"] == 0 => Some("long"),
                Some("number") => Some("number"),
                Some("checklist" | "taglist") => Some("list"),
                _ => None,
            };
            if let Some(key) = field["key"].as_str() {
                self.declare(key, data_type);
            }
            self.declare_components(field);
        }
    }

    fn declare(&mut self, variable: &str, data_type: Option<&str>) {
        let known = self.declared.entry(variable.to_owned()).or_default();
        *known = known.take().or(data_type.map(str::to_owned));
        self.add(variable);
    }

    fn read_code_in(&mut self, element: Element<'_>) {
        match element.name().local {
            "documentation" | "text" | "userTaskForm" => return,
            "conditionExpression" | "loopCondition" | "condition" | "script" => {
                self.read_code(element.text());
            }
            _ => self.read_expressions(element.text()),
        }
        for (_, value) in element.attributes() {
            match value.strip_prefix('=').filter(|_| element.tag().is_empty()) {
                Some(feel) => self.read_code(feel),
                None => self.read_expressions(value),
            }
        }
    }

    fn read_expressions(&mut self, text: &str) {
        embedded(text).into_iter().for_each(|it| self.read_code(it));
    }

    fn read_code(&mut self, code: &str) {
        let words = code.split(|it: char| !it.is_alphanumeric() && it != '_');
        words
            .filter(|it| !it.is_empty())
            .for_each(|it| self.add(it));
    }

    fn add(&mut self, word: &str) {
        if !self.words.contains(word) {
            self.words.insert(word.to_owned());
            let first = self.by_letters.entry(letters(word));
            first.or_insert_with(|| word.to_owned());
        }
    }

    /// The word by which the file refers to an object, if it does.
    fn word_for<'a>(&'a self, name: &'a str, id: &'a str) -> Option<&'a str> {
        let alike = self.by_letters.get(&letters(name)).map(String::as_str);
        let alike = alike.filter(|_| !letters(name).is_empty());
        let candidates = || [name, id].into_iter().chain(alike);
        // Code also holds words that are no variables, such as the name of a class.
        let declared = candidates().find(|it| self.declared.contains_key(*it));
        declared.or_else(|| candidates().find(|it| self.words.contains(*it)))
    }
}

/// The same for “Order amount”, `orderAmount` and `order_amount`.
fn letters(name: &str) -> String {
    let letters = name.chars().filter(|it| it.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// Gives `object`, which `element` declares, its variable.
pub(in crate::read) fn name<'d>(
    cx: &mut Context<'d>,
    object: &mut DataObject,
    element: Element<'d>,
    mentions: &Mentions,
) {
    if object.variable.is_some() {
        return;
    }
    let id = element.id().unwrap_or(object.id.as_str());
    let variable = match mentions.word_for(&object.name, id) {
        Some(word) if is_variable(word) => {
            if word != object.name && word != id {
                let sentence = "Data objects were taken to be the variables of nearly their names";
                let pair = format!("{} is {}", quote(&object.name), quote(word));
                cx.notes
                    .tally(NoteKind::Assumed, "variable", sentence, pair);
            }
            word.to_owned()
        }
        Some(word) => {
            let variable = plain(word);
            let message = format!(
                "The data object {} cannot keep the variable {}, and gets {}. The forms and \
                 expressions that use the old name no longer reach it.",
                quote(object.label()),
                quote(word),
                quote(&variable),
            );
            cx.notes.assumed("variable-renamed", None, message);
            variable
        }
        None if letters(&object.name).is_empty() => return,
        None => plain(&object.name),
    };
    object.variable = Some(variable).filter(|it| it != object.id.as_str());
}

/// A variable in ASCII that recalls `name`, and is `name` if it can be.
fn plain(name: &str) -> String {
    let latin = in_ascii(name);
    let words = latin.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let joined = Vec::from_iter(words.filter(|it| !it.is_empty())).join("_");
    match is_variable(&joined) {
        true => joined,
        false => identifier(&joined),
    }
}
