//! Changes to a global model, as values.

mod command;

pub use command::{Access, Edit, Shape};
