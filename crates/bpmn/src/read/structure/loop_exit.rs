//! Keeps what was on the two flows out of a split that has become a loop's own decision.

use unbraid_model::{Branch, Item, SubProcess, Task, XmlElement, ub};

use super::Stretch;
use crate::code::condition_on;
use crate::read::content::foreign::{document, report_lost};
use crate::read::context::Context;
use crate::read::vocabulary::{one_line, quote};
use crate::write::is_default;
use crate::write::markup::{BPMN, PLAIN, UB, XSI, edit, text_of, with_children};

/// Takes the flow that repeats the loop, and the one that leaves it.
pub(super) fn keep(
    cx: &mut Context<'_>,
    frame: &mut SubProcess<Task>,
    body: &mut Stretch,
    [again, leave]: [Branch<Task>; 2],
    leaves_first: bool,
) {
    if let Some(condition) = condition(&again) {
        let mut condition = condition.clone();
        "loopCondition".clone_into(&mut condition.name.local);
        let marker = with_children(
            BPMN.element("standardLoopCharacteristics", &[]),
            [condition],
        );
        edit(&mut frame.foreign).children.push(marker);
    }
    if let Some(condition) = condition(&leave) {
        let mut exit = XmlElement {
            name: UB.element(ub::EXIT_CONDITION, &[]).name,
            ..condition.clone()
        };
        XSI.remove(&mut exit.attributes, "type");
        PLAIN.remove(&mut exit.attributes, "id");
        (exit.attributes).extend(leaves_first.then(|| PLAIN.attribute("first", "true")));
        edit(&mut frame.foreign).extensions.push(exit);
    }
    for (branch, meaning) in [
        (again, "true repeats the loop"),
        (leave, "false leaves the loop"),
    ] {
        if let (Some(text), Some(Item::Leaf(task))) = (account(&branch), body.last_mut()) {
            document(&mut task.foreign, format!("{meaning}: {text}"));
        }
        if let Some(mut rest) = branch.foreign.as_deref().cloned() {
            rest.documentation.clear();
            rest.children.clear();
            UB.remove(&mut rest.attributes, ub::DEFAULT);
            report_lost(&mut cx.notes, Some(&rest), || quote(branch.label()));
        }
    }
}

/// Engines do not look at the condition of a default flow.
fn condition(branch: &Branch<Task>) -> Option<&XmlElement> {
    condition_on(branch.foreign.as_deref().filter(|it| !is_default(Some(it))))
}

/// A flow's label, condition and documentation in words, if it has any.
fn account(branch: &Branch<Task>) -> Option<String> {
    let flow = branch.foreign.as_deref();
    let name = (!branch.name.is_empty()).then(|| format!("“{}”", branch.name));
    let condition = condition_on(flow).map(|it| format!("if {}", text_of(it)));
    let default = is_default(flow).then(|| "by default".to_owned());
    let texts = flow
        .iter()
        .flat_map(|it| &it.documentation)
        .map(|it| one_line(it));
    let parts = [name, condition, default]
        .into_iter()
        .flatten()
        .chain(texts);
    Some(Vec::from_iter(parts).join(", ")).filter(|it| !it.is_empty())
}
