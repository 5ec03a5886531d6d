//! What all the parts of this stage take from a node.

use unbraid_model::{BodyEvent, Reminder, Task};

use crate::read::content::foreign::{Content, content, document};
use crate::read::content::listeners;
use crate::read::context::Context;
use crate::read::drawing::{Drawing, Node};
use crate::read::structure::{Place, Stretch};

/// The content of a process or sub-process.
pub(in crate::read) struct Body {
    pub(in crate::read) start: BodyEvent,
    pub(in crate::read) stretch: Stretch,
    pub(in crate::read) end: BodyEvent,
    /// Each with what it does.
    pub(in crate::read) reminders: Vec<(Reminder<Task>, Stretch)>,
    /// The node that is the start, if one is.
    pub(in crate::read) start_node: Option<usize>,
    /// The node that is the end, if exactly one is.
    pub(in crate::read) end_node: Option<usize>,
}

/// A node's foreign content, and the security requirements that point at it.
pub(in crate::read) fn node_content<'d>(
    cx: &mut Context<'d>,
    node: &Node<'d>,
    written_as: &str,
) -> Content {
    let mut content = if node.is_added {
        None
    } else {
        content(cx, node.element, written_as)
    };
    if node.moves_listeners {
        listeners::remove(&mut content);
    }
    for remark in &node.remarks {
        document(&mut content, remark.clone());
    }
    content
}

pub(in crate::read) fn place<'d>(drawing: &Drawing<'d>, node: usize) -> Place<'d> {
    Place {
        element: drawing.nodes[node].element,
        description: drawing.nodes[node].element.into(),
    }
}
