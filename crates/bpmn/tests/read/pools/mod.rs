//! Pools that exchange messages.

mod forms;
mod refusals;
mod round_trip;
mod runs;

use unbraid_model::{BlockKind, Global, Item, Task, TaskKind};

use crate::support::{definitions, process};

/// One of the collaborations in `tests/cases/pools`.
#[allow(clippy::disallowed_methods)] // The samples are files.
fn case(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/cases/pools");
    std::fs::read_to_string(format!("{folder}/{name}.bpmn")).unwrap()
}

/// A collaboration of pools, each with its name and a sketch as for `flows`.
///
/// There, `v…` is an event-based gateway, `got…` catches a message, `late…` is a timer, `send…` is a
/// send task and `open…` a message start. `messages` are written `from>to`, or `from>to:name`.
fn pools(pools: &[(&str, &str)], messages: &str, extra: &str) -> String {
    let (mut parties, mut processes) = (String::new(), String::new());
    for (name, sketch) in pools {
        let ids: std::collections::BTreeSet<&str> = sketch.split([' ', ';']).collect();
        let own = extra.lines().filter(|line| {
            line.split('\'')
                .nth(1)
                .is_some_and(|id| ids.contains(id) || id.starts_with(name))
        });
        let mut nodes: String = own.collect();
        for id in ids
            .into_iter()
            .filter(|id| !extra.contains(&format!(" id='{id}'")))
        {
            let (tag, content) = match id.trim_end_matches(|it: char| it.is_ascii_digit()) {
                "v" => ("eventBasedGateway", ""),
                "got" => ("intermediateCatchEvent", "<messageEventDefinition/>"),
                "late" => (
                    "intermediateCatchEvent",
                    "<timerEventDefinition><timeDuration>P3D</timeDuration></timerEventDefinition>",
                ),
                "send" => ("sendTask", ""),
                "open" => ("startEvent", "<messageEventDefinition/>"),
                _ => continue,
            };
            nodes += &format!("<{tag} id='{id}' name='{id}'>{content}</{tag}>");
        }
        parties += &format!("<participant id='{name}_pool' name='{name}' processRef='{name}'/>");
        processes += &process(name, sketch, &nodes);
    }
    for message in messages.split_whitespace() {
        let (ends, name) = message.split_once(':').unwrap_or((message, ""));
        let (from, to) = ends.split_once('>').unwrap();
        parties += &format!(
            "<messageFlow id='{from}_{to}' name='{name}' sourceRef='{from}' targetRef='{to}'/>"
        );
    }
    definitions(&format!(
        "<collaboration id='all'>{parties}</collaboration>{processes}"
    ))
}

/// `A@buyer; ask@seller; xor{B@seller | -}; frame@buyer{C@seller}`. `~` marks a task that needs nobody.
fn story(model: &Global) -> String {
    fn sequence(items: &[Item<Task>]) -> String {
        match items {
            [] => "-".to_owned(),
            _ => Vec::from_iter(items.iter().map(item)).join("; "),
        }
    }
    fn item(item: &Item<Task>) -> String {
        let actor = item.entry_actor();
        let mut inner: Vec<String> = item.sequences().map(sequence).collect();
        let kind = match item {
            Item::Leaf(task) => {
                return match &task.decision {
                    Some(decision) if decision.repeats.is_some() => "repeat".to_owned(),
                    Some(_) => format!("ask@{actor}"),
                    None if task.kind == TaskKind::Manual => format!("~{}@{actor}", task.name),
                    None => format!("{}@{actor}", task.name),
                };
            }
            Item::Block(block) if block.kind == BlockKind::Parallel => {
                inner.sort();
                "par".to_owned()
            }
            Item::Block(_) => "xor".to_owned(),
            Item::Sub(sub) if sub.repeat_on.is_some() => "loop".to_owned(),
            Item::Sub(sub) if sub.frame.is_some() => format!("frame@{actor}"),
            Item::Sub(sub) if sub.reminders.is_empty() => "sub".to_owned(),
            Item::Sub(_) => format!("reminded@{actor}"),
        };
        format!("{kind}{{{}}}", inner.join(" | "))
    }
    sequence(&model.body)
}
