//! Titled boxes that each show one model, and the grid that sets them side by side.

mod arrangement;
mod contract;
mod dock;
mod frame;
mod grid;
mod list;
mod model;
mod picture_items;
mod pool_heads;
mod pools;

pub(crate) use arrangement::{Arrangement, PaneToggles};
pub(crate) use dock::{Dock, DockState};
pub(crate) use frame::{DownloadItems, PaneFrame, ZoomControls};
pub(crate) use grid::PaneGrid;
pub(crate) use list::Pane;
pub(crate) use model::{DerivedCanvas, ModelPane, OutOfDate};
pub(crate) use picture_items::PictureItems;
pub(crate) use pools::{Pools, PoolsOrPanes, SideBySide};
