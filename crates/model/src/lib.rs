//! The process model at every stage of the method.
//!
//! A model is a tree of blocks, generic in its leaves, so walking, layout and writing serve the
//! global model, both augmentations and the projections alike.

mod actor;
mod check;
mod choice;
mod condition;
mod data;
mod edit;
mod event;
mod foreign;
mod generated;
pub mod graph;
pub mod hidden;
mod id;
pub mod marks;
pub mod markup;
mod message_name;
mod notes;
pub mod ns;
mod payment;
mod romanise;
mod rule;
mod setting;
mod stage;
pub mod table;
mod task;
pub mod text;
mod time;
mod tree;
pub mod ub;
pub mod variable_names;
mod walk;

pub use actor::Actor;
pub use check::{CheckedModel, Element, Finding, Fix, Severity, check};
pub use choice::{Choice, Decider};
pub use condition::Condition;
pub use data::{CopyKind, DataCopy, DataObject, DataType, Storage};
pub use edit::{Access, Edit, EditError, Edited, Fragment, History, Run, Shape, apply, apply_all};
pub use event::{Boundary, CancelEvent, CatchEvent, FirstEvent, Frame, Reminder, Trigger};
pub use foreign::{Foreign, XmlAttribute, XmlElement, XmlName, XmlNode};
pub use generated::{Awaited, Communication, Generated, GeneratedKind, Origin, Sort};
pub use id::{ActorId, DataId, DecisionId, DepositId, IdPool, NodeId, Outcome};
pub use message_name::MessageName;
pub use payment::{Currency, Payment};
pub use rule::Rule;
pub use setting::{Setting, own_code};
pub use stage::{
    AnyStep, Derived, Global, Leaf, LeafRef, Local, Parts, Pia, PiaStep, Psa, Stage, Step,
};
pub use task::{Decision, Exec, Repeat, Task, TaskKind};
pub use time::{ChainTime, TimeFlaw, Timer};
pub use tree::{
    Block, BlockKind, BodyEvent, Branch, Event, Gateway, Item, Process, SequenceId, Slot,
    SubProcess,
};
pub use walk::{each_item, items_in, leaves_in};

/// How deep blocks may nest. Walks are recursive, so this bounds the stack.
pub const MAX_DEPTH: usize = 100;

/// How many flow nodes a global model may have.
pub const MAX_NODES: usize = 100_000;
