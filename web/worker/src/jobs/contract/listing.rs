//! Source text as coloured HTML, in passages that know which element of the model they serve.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unbraid_model::Element;
use unbraid_solidity::{Interface, StepKind};

/// A contract that can be deployed has far fewer.
const MOST_LINES: usize = 10_000;

const KEYWORDS: &str = "abstract address assembly bool break bytes16 bytes32 bytes8 calldata constant \
    continue contract days delete emit enum error event external for function hours if import indexed \
    int64 internal is mapping memory minutes new override payable pragma private public pure return \
    returns revert seconds storage string struct uint256 uint32 uint64 uint8 unchecked view virtual \
    while";

/// The lines up to and including an empty one.
#[derive(Clone, Serialize, Deserialize)]
pub struct Passage {
    /// The task, oracle or object whose function it declares.
    pub element: Option<Element>,
    /// Its text, escaped.
    pub html: String,
}

pub(super) fn passages(source: &str, interface: &Interface) -> Vec<Passage> {
    let mut owners = FxHashMap::<&str, Element>::default();
    for step in &interface.steps {
        let node = step.tracked_task.as_ref().unwrap_or(&step.node);
        let call = step.call.iter().map(|call| &*call.function);
        let functions = call.chain(step.hook.iter().map(|hook| &*hook.function));
        owners.extend(functions.map(|function| (function, node.into())));
        if step.kind == StepKind::ProcessStart {
            owners.insert("open", node.into());
        }
    }
    owners.extend(
        interface
            .objects
            .iter()
            .map(|it| (&*it.getter, (&it.id).into())),
    );

    // For a task with a table, the table says more than its empty hook.
    for decider in source.lines().filter_map(declared_by) {
        if let Some(name) = decider.strip_prefix("_decide")
            && let Some(task) = owners.remove(&*format!("_on{name}"))
        {
            owners.insert(decider, task);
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
            .find_map(|line| owners.get(declared_by(line)?).cloned()),
        html: text.lines().map(|line| coloured(line) + "\n").collect(),
    };
    shown
        .split_inclusive("\n\n")
        .chain(rest)
        .map(passage)
        .collect()
}

fn declared_by(line: &str) -> Option<&str> {
    line.trim_start()
        .strip_prefix("function ")?
        .split('(')
        .next()
}

fn coloured(line: &str) -> String {
    let (mut html, mut rest) = (String::new(), line);
    while !rest.is_empty() {
        let (length, class) = token(rest);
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
fn token(text: &str) -> (usize, Option<&'static str>) {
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
            KEYWORDS
                .split(' ')
                .any(|it| it == word)
                .then_some("keyword"),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::coloured;

    #[test]
    fn text_is_escaped_in_code_strings_and_comments() {
        assert_eq!(
            coloured(r#"if (a < "\"//<b>") // “<img>&amp;”"#),
            concat!(
                r#"<span class="keyword">if</span> (a &lt; <span class="literal">"\"//&lt;b>"</span>) "#,
                r#"<span class="comment">// “&lt;img>&amp;amp;”</span>"#
            )
        );
    }
}
