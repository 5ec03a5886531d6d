//! Every job. To add one, implement [`Job`](crate::Job) in a file here, and name it in the list.

mod backup;
mod comparison;
mod contract;
mod draw;
mod export;
mod links;
mod manual;
mod open;
mod pools;
mod private;
mod report;
mod steps;
mod verify;

pub use backup::{PackModels, PackedModels, UnpackModels, UnpackedModel};
pub use comparison::{Change, Comparison, Link};
pub use contract::{ExportContract, Listing, Passage, ShowContract};
pub use draw::{Draw, ModelId};
pub use export::{ExportAll, ExportModel, ExportPicture, Exported, ListWarnings};
pub use links::{LINK_PREFIX, PackLink, Unpack};
pub use manual::{HELP_PREFIX, ManualText, ShowManual};
pub use open::{Obstacle, OpenFile, Opening, Refusal};
pub use pools::DrawPools;
pub use private::DrawPrivatePart;
pub use report::{ExportReport, FindStalls, MakeReport};
pub use steps::{
    Chapter, Contents, DrawStep, Explain, Explanation, Highlight, ListSteps, Picture, Side,
};
pub use unbraid_export::{Cause, Ledger, Warning};
pub use verify::{EditedFile, ReadEdited, Replay, Verify};

use crate::{Failure, Listed, Session, protocol};

macro_rules! list {
    ($($job:ty),+ $(,)?) => {
        $(impl Listed for $job {
            const NAME: &'static str = stringify!($job);
        })+

        pub(crate) fn run_named(name: &str, session: &mut Session, job: &[u8]) -> Result<Vec<u8>, Failure> {
            match name {
                $(<$job>::NAME => protocol::run::<$job>(session, job),)+
                _ => Err(Failure::Garbled),
            }
        }
    };
}

list! {
    Draw,
    DrawPools,
    DrawPrivatePart,
    DrawStep,
    Explain,
    ExportAll,
    ExportContract,
    ExportModel,
    ExportPicture,
    ExportReport,
    FindStalls,
    ListSteps,
    ListWarnings,
    MakeReport,
    OpenFile,
    PackLink,
    PackModels,
    ReadEdited,
    Replay,
    ShowContract,
    ShowManual,
    Unpack,
    UnpackModels,
    Verify,
}
