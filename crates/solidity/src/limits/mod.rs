//! What would keep a contract from being deployed, or a case from ever going on.

mod size;
mod spin;

use unbraid_model::Finding;

pub(crate) use size::estimate_size;

use crate::Options;
use crate::plan::Plan;

pub(crate) fn check(plan: &Plan, estimated_size: usize, options: &Options) -> Vec<Finding> {
    let mut findings = spin::check(plan);
    findings.extend(size::check(plan, estimated_size, options.max_size));
    findings
}
