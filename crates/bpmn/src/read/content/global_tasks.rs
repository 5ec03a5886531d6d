//! A call of a global task is that task. Engines would look for a process of its id.

use unbraid_model::{Task, XmlName};

use super::calls::{called_by, kind_of};
use super::foreign::content;
use crate::ns;
use crate::read::context::Context;
use crate::read::vocabulary::label;
use crate::read::xml::Element;
use crate::read::{MAX_FILE_BYTES, NoteKind, Problem};
use crate::write::markup::{PLAIN, edit};

/// Gives `task` the kind and content of the global task that `call` calls. Its own go first.
pub(in crate::read) fn resolve<'d>(cx: &mut Context<'d>, call: Element<'d>, task: &mut Task) {
    let Some((global, kind)) = called_by(cx, call).and_then(|it| Some((it, kind_of(it)?))) else {
        return;
    };
    if !cx.global_tasks.contains_key(&global.key()) {
        let mut shared = content(cx, global, kind.keyword());
        if let Some(language) = global.get("scriptLanguage") {
            PLAIN.set_default(&mut edit(&mut shared).attributes, "scriptFormat", language);
        }
        let parts = std::iter::once(global).chain(global.descendants());
        let size = parts.map(|it| it.span().length + it.text().len() + it.tail().len());
        cx.global_tasks.insert(global.key(), (shared, size.sum()));
    }
    let (shared, size) = cx.global_tasks[&global.key()].clone();
    if !afford(cx, size, call) {
        return;
    }
    if task.decision.is_none() {
        task.kind = kind;
    }
    let own = edit(&mut task.foreign);
    PLAIN.remove(&mut own.attributes, "calledElement");
    // The reference's prefix was declared for its sake.
    let prefix = call.get("calledElement").and_then(|it| it.split_once(':'));
    let is_prefix = |name: &XmlName| Some(name.local.as_str()) == prefix.map(|it| it.0.trim());
    (own.attributes).retain(|it| it.name.namespace != ns::XMLNS || !is_prefix(&it.name));
    if let Some(shared) = shared {
        for attribute in &shared.attributes {
            if own.attributes.iter().all(|it| it.name != attribute.name) {
                own.attributes.push(attribute.clone());
            }
        }
        if own.documentation != shared.documentation {
            own.documentation.extend_from_slice(&shared.documentation);
        }
        own.extensions.extend_from_slice(&shared.extensions);
        own.children.extend_from_slice(&shared.children);
    }
    task.foreign.take_if(|it| **it == Default::default());
    let sentence = "Calls of global tasks became those tasks";
    cx.notes
        .tally(NoteKind::Rewritten, "global-task", sentence, label(call));
}

/// Whether the limit leaves room for one more copy.
fn afford<'d>(cx: &mut Context<'d>, bytes: usize, call: Element<'d>) -> bool {
    let copied = &mut cx.copied_bytes;
    let had_room = *copied <= MAX_FILE_BYTES;
    *copied = copied.saturating_add(bytes);
    let has_room = *copied <= MAX_FILE_BYTES;
    if had_room && !has_room {
        let message = format!(
            "With a copy of its global task in each call, the model would pass the limit of {} MB.",
            MAX_FILE_BYTES >> 20
        );
        let problem = Problem::new("too-large", message).hint("Divide it into several processes.");
        cx.problems.push(problem.at(call));
    }
    has_room
}
