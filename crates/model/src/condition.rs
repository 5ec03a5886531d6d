//! The places in which a model keeps the conditions that an engine evaluates.

use serde::{Deserialize, Serialize};

use crate::markup::{BPMN, UB, child_elements};
use crate::{Global, Item, NodeId, XmlElement, ub};

pub(crate) const ON_FLOW: &str = "conditionExpression";
pub(crate) const IN_LOOP_MARKER: &str = "loopCondition";
pub(crate) const LOOP_MARKER: &str = "standardLoopCharacteristics";

/// Names one condition, whether or not the model has it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Condition {
    /// On which a branch is taken, by its split and position.
    Branch(NodeId, usize),
    /// On which a loop repeats.
    Repeat(NodeId),
    /// On which a loop is left.
    Leave(NodeId),
    /// Without which a case stops after a task.
    After(NodeId),
}

impl Condition {
    /// The split, loop or task.
    pub fn node(&self) -> &NodeId {
        match self {
            Self::Branch(id, _) | Self::Repeat(id) | Self::Leave(id) | Self::After(id) => id,
        }
    }

    /// The element that holds it. A default flow has none that counts.
    pub fn element<'a>(&self, model: &'a Global) -> Option<&'a XmlElement> {
        match (self, model.item_of(self.node())?) {
            (Self::Branch(_, index), Item::Block(block)) => {
                let flow = block.branches.get(*index)?.foreign.as_deref()?;
                let is_default = UB.value(&flow.attributes, ub::DEFAULT) == Some("true");
                BPMN.find(&flow.children, ON_FLOW).filter(|_| !is_default)
            }
            (Self::Repeat(_), Item::Sub(sub)) => {
                let marker = BPMN.find(&sub.foreign.as_deref()?.children, LOOP_MARKER)?;
                child_elements(marker).find(|it| BPMN.names(&it.name, IN_LOOP_MARKER))
            }
            (Self::Leave(_), Item::Sub(sub)) => {
                UB.find(&sub.foreign.as_deref()?.extensions, ub::EXIT_CONDITION)
            }
            (Self::After(_), Item::Leaf(task)) => {
                BPMN.find(&task.foreign.as_deref()?.children, ON_FLOW)
            }
            _ => None,
        }
    }
}
