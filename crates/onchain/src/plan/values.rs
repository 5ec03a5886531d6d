//! The values that a step takes from its caller or its hook.

use crate::Argument;
use crate::names::{Name, NameRequest, Scope};

/// More than this would exhaust the 16 stack slots that the EVM can reach.
const MOST_UNBUNDLED: usize = 4;

/// Parameters, or the fields of one struct if there are many.
pub struct Values {
    /// Each with its type: the ABI's, or the name of its decision's enum.
    pub members: Vec<(Argument, String)>,
    /// The struct.
    pub bundle: Option<String>,
}

impl Values {
    pub(super) fn new(members: Vec<(Argument, String)>, step: &Name, types: &mut Scope) -> Self {
        let bundle = (members.len() > MOST_UNBUNDLED).then(|| {
            let step = step.pascal();
            let request = NameRequest::new(format!("{step} values"), &step);
            types.assign_one("step", request).pascal()
        });
        Self { members, bundle }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// As the interface lists them.
    pub fn arguments(&self) -> Vec<Argument> {
        self.members.iter().map(|(it, _)| it.clone()).collect()
    }

    /// What they add to a signature after the case.
    pub(super) fn signature(&self) -> String {
        let types: Vec<_> = self.members.iter().map(|(it, _)| &*it.abi_type).collect();
        match (types.join(","), &self.bundle) {
            (none, _) if none.is_empty() => none,
            (listed, Some(_)) => format!(",({listed})"),
            (listed, None) => format!(",{listed}"),
        }
    }
}
