//! Looking into a private part.

use serde::{Deserialize, Serialize};
use unbraid_bpmn::{Original, draw_elements, write_global};
use unbraid_model::{NodeId, Task, TaskKind, XmlElement, XmlNode};

use crate::{Job, Session};

/// Draws what is in a private part of the open model.
#[derive(Serialize, Deserialize)]
pub struct DrawPrivatePart(pub NodeId);

impl Job for DrawPrivatePart {
    /// Nothing if it is empty or huge.
    type Answer = Option<Original>;

    fn run(self, session: &mut Session) -> Self::Answer {
        let model = session.model()?;
        let part = model.leaves().find(|it| it.id == self.0)?;
        draw_elements(write_global(&model).as_bytes(), &inner_ids(part))
    }
}

/// The ids of all that a private part holds. Other tasks hold nothing.
pub(super) fn inner_ids(task: &Task) -> Vec<&str> {
    let content = (task.foreign.as_deref()).filter(|_| task.kind == TaskKind::Private);
    let mut open: Vec<&XmlElement> = content.iter().flat_map(|it| &it.children).collect();
    let mut ids = Vec::new();
    while let Some(element) = open.pop() {
        let id = element.attributes.iter().find(|it| it.name.local == "id");
        ids.extend(id.map(|it| it.value.as_str()));
        open.extend(element.children.iter().filter_map(|it| match it {
            XmlNode::Element(child) => Some(child),
            XmlNode::Text(_) => None,
        }));
    }
    ids
}
