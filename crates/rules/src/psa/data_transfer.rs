//! E2: off-chain data travels by message, always.

use unbraid_model::{AnyStep, Rule, Sort};

use super::realise::Realise;
use crate::Draft;
use crate::context::Context;

pub(super) fn plan(draft: &Draft, context: &mut Context<'_>) {
    for step in draft.leaves() {
        if let AnyStep::Communication(told) = step
            && let Sort::Data(object) = &told.sort
        {
            let names = &context.names;
            let why = format!(
                "{} sends {} to {} in a message, because it must stay off the chain.",
                names.actor(&told.from),
                names.object(object),
                names.actor(&told.to),
            );
            Realise {
                told,
                rule: Rule::E2,
            }
            .by_message(why, context);
        }
    }
}
