//! Köpke and Trattnig's rules: global model to PiA, PiA to PsA, and the projections.
//!
//! A rule only reads the model and plans [`Application`]s. One function carries them out, both
//! here and when a [`Trace`] is replayed, so the trace cannot differ from the transformation.

mod amendment;
mod context;
mod describe;
mod names;
mod pia;
mod project;
mod psa;
mod rewrite;
mod trace;

use unbraid_model::{AnyStep, CheckedModel, Derived, Item, PiaStep, Process, Step};

use crate::amendment::Amendment;
use crate::context::Context;
pub use describe::{Description, describe};
pub use trace::{Access, Application, Change, Place, Trace};

/// A model on its way from one stage to the next.
type Draft = Process<AnyStep>;
type DraftItem = Item<AnyStep>;

/// Finds every match of a rule, or of a family of rules that look at the same tasks.
type Planner = fn(&Draft, &mut Context<'_>);

/// What the rules make of a global model, and how.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transformation {
    /// The PiA, the PsA and the projections.
    pub derived: Derived,
    /// Every rule application, from the global model to the PsA.
    pub trace: Trace,
}

/// Applies all rules, and projects the result.
pub fn transform(model: &CheckedModel) -> Transformation {
    run(model, None)
}

/// Not part of the stable interface: lets tests show that each amendment is needed.
#[doc(hidden)]
pub mod testing {
    use super::{CheckedModel, Transformation, run};
    pub use crate::amendment::Amendment;

    /// Transforms as if one amendment had not been made. The result may be wrong.
    pub fn transform_without(model: &CheckedModel, amendment: Amendment) -> Transformation {
        run(model, Some(amendment))
    }
}

fn run(model: &CheckedModel, dropped: Option<Amendment>) -> Transformation {
    let mut draft = rewrite::draft_of(model);
    let mut context = Context::new(model, draft.id_pool(), dropped);
    let mut applications = Vec::new();
    let mut apply = |planners: &[Planner], draft: &mut Draft, context: &mut Context<'_>| {
        for plan in planners {
            plan(draft, context);
            let planned = context.take_planned();
            rewrite::carry_out(draft, &planned);
            applications.extend(planned);
        }
    };

    apply(&pia::planners(&context), &mut draft, &mut context);
    let pia = draft.filter_map(|step| match step {
        AnyStep::Task(task) => Some(PiaStep::Task(task.clone())),
        AnyStep::Communication(told) => Some(PiaStep::Communication(told.clone())),
        AnyStep::Generated(_) => None,
    });

    apply(&psa::PLANNERS, &mut draft, &mut context);
    let psa = draft.filter_map(|step| match step {
        AnyStep::Task(task) => Some(Step::Task(task.clone())),
        AnyStep::Generated(generated) => Some(Step::Generated(generated.clone())),
        AnyStep::Communication(told) => {
            debug_assert!(dropped.is_some(), "no rule matches {}", told.id);
            None
        }
    });

    let parts = project::project(&psa, &mut context);
    Transformation {
        derived: Derived { pia, psa, parts },
        trace: Trace::new(applications),
    }
}
