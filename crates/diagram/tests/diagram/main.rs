//! Layout and drawing, through their public interface.

mod clashes;
mod early_ends;
mod layout;
mod names;
mod options;
mod pools;
mod svg;
mod wrapping;

use unbraid_diagram::{Diagram, Options};
use unbraid_model::{CheckedModel, Global};
use unbraid_rules::transform;

/// The diagrams of a valid model and of all that is derived from it.
fn every_stage(model: Global, options: &Options) -> Vec<Diagram> {
    use unbraid_diagram::layout;
    let model = CheckedModel::new(model).expect("the model is valid");
    let derived = transform(&model).derived;
    let locals = derived.parts.locals.iter().map(|local| &local.process);
    let realised = [&derived.psa]
        .into_iter()
        .chain(locals)
        .chain(&derived.parts.chain);
    [layout(&model, options), layout(&derived.pia, options)]
        .into_iter()
        .chain(realised.map(|process| layout(process, options)))
        .collect()
}
