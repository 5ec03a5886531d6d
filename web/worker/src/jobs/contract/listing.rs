//! Source text as coloured HTML, in passages that know which element of the model they serve.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unbraid_model::Element;
use unbraid_solidity::{Interface, StepKind};

/// A contract that can be deployed has far fewer.
const MOST_LINES: usize = 10_000;

/// What a listing must know of its source.
pub(super) struct Language {
    keywords: &'static str,
    /// The word that declares a function.
    function: &'static str,
    /// What goes before a task's name in that of its hook, and in that of its table.
    hook: &'static str,
    table: &'static str,
    /// The name under which a function of the interface is declared.
    declared_as: fn(&str) -> String,
}

pub(super) const SOLIDITY: Language = Language {
    keywords: "abstract address assembly bool break bytes16 bytes32 bytes8 calldata constant \
        continue contract days delete emit enum error event external for function hours if import \
        indexed int64 internal is mapping memory minutes new override payable pragma private public \
        pure return returns revert seconds storage string struct uint256 uint32 uint64 uint8 \
        unchecked view virtual while",
    function: "function ",
    hook: "_on",
    table: "_decide",
    declared_as: str::to_owned,
};

pub(super) const GO: Language = Language {
    keywords: "any bool const error func if import int int64 interface iota nil package return \
        string struct type uint8 var",
    function: "func ",
    hook: "On",
    table: "decide",
    declared_as: unbraid_chaincode::method,
};

/// The lines up to and including an empty one.
#[derive(Clone, Serialize, Deserialize)]
pub struct Passage {
    /// The task, oracle or object whose function it declares.
    pub element: Option<Element>,
    /// Its text, escaped.
    pub html: String,
}

pub(super) fn passages(source: &str, interface: &Interface, language: &Language) -> Vec<Passage> {
    let mut owners = FxHashMap::<String, Element>::default();
    let declared_as = language.declared_as;
    for step in &interface.steps {
        let node = step.tracked_task.as_ref().unwrap_or(&step.node);
        let call = step.call.iter().map(|call| declared_as(&call.function));
        let functions = call.chain(step.hook.iter().map(|hook| hook.function.clone()));
        owners.extend(functions.map(|function| (function, node.into())));
        if step.kind == StepKind::ProcessStart {
            owners.insert(declared_as("open"), node.into());
        }
    }
    let objects = interface.objects.iter();
    owners.extend(objects.map(|it| (declared_as(&it.getter), (&it.id).into())));

    // For a task with a table, the table says more than its empty hook.
    for decider in source
        .lines()
        .filter_map(|line| declared_by(line, language))
    {
        if let Some(name) = decider.strip_prefix(language.table)
            && let Some(task) = owners.remove(&format!("{}{name}", language.hook))
        {
            owners.insert(decider.to_owned(), task);
        }
    }

    let end = source
        .match_indices('\n')
        .nth(MOST_LINES)
        .map(|(at, _)| at + 1);
    let (shown, rest) = source.split_at(end.unwrap_or(source.len()));
    let rest = (!rest.is_empty()).then_some("// The rest is too long to show.\n");
    let passage = |text: &str| Passage {
        element: text
            .lines()
            .find_map(|line| owners.get(declared_by(line, language)?).cloned()),
        html: text
            .lines()
            .map(|line| coloured(line, language) + "\n")
            .collect(),
    };
    shown
        .split_inclusive("\n\n")
        .chain(rest)
        .map(passage)
        .collect()
}

fn declared_by<'a>(line: &'a str, language: &Language) -> Option<&'a str> {
    let rest = line.trim_start().strip_prefix(language.function)?;
    // A method of Go has its receiver before its name.
    let rest = match rest.starts_with('(') {
        true => rest.split_once(") ")?.1,
        false => rest,
    };
    rest.split('(').next()
}

fn coloured(line: &str, language: &Language) -> String {
    let (mut html, mut rest) = (String::new(), line);
    while !rest.is_empty() {
        let (length, class) = token(rest, language);
        let text = rest[..length].replace('&', "&amp;").replace('<', "&lt;");
        match class {
            Some(class) => html += &format!("<span class=\"{class}\">{text}</span>"),
            None => html += &text,
        }
        rest = &rest[length..];
    }
    html
}

/// The length and the class of what `text` begins with.
fn token(text: &str, language: &Language) -> (usize, Option<&'static str>) {
    let until = |end: Option<usize>| end.unwrap_or(text.len());
    if text.starts_with("//") {
        return (text.len(), Some("comment"));
    }
    if text.starts_with("/*") {
        return (until(text.find("*/").map(|at| at + 2)), Some("comment"));
    }
    if let Some(inside) = text.strip_prefix('"') {
        let mut is_escaped = false;
        let end = inside.find(|character| {
            let is_end = character == '"' && !is_escaped;
            is_escaped = character == '\\' && !is_escaped;
            is_end
        });
        return (until(end.map(|at| at + 2)), Some("literal"));
    }
    let word = &text[..until(text.find(|it: char| !it.is_ascii_alphanumeric() && it != '_'))];
    if word.is_empty() {
        (text.chars().next().map_or(1, char::len_utf8), None)
    } else if word.starts_with(|it: char| it.is_ascii_digit()) || matches!(word, "true" | "false") {
        (word.len(), Some("literal"))
    } else {
        (
            word.len(),
            language
                .keywords
                .split(' ')
                .any(|it| it == word)
                .then_some("keyword"),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::{SOLIDITY, coloured};

    #[test]
    fn text_is_escaped_in_code_strings_and_comments() {
        assert_eq!(
            coloured(r#"if (a < "\"//<b>") // “<img>&amp;”"#, &SOLIDITY),
            concat!(
                r#"<span class="keyword">if</span> (a &lt; <span class="literal">"\"//&lt;b>"</span>) "#,
                r#"<span class="comment">// “&lt;img>&amp;amp;”</span>"#
            )
        );
    }
}
