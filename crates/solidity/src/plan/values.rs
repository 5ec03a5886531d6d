//! The values that a step takes from its caller or its hook.

use crate::Argument;
use crate::names::{Name, NameRequest, Scope};

/// More than this would exhaust the 16 stack slots that the EVM can reach.
const MOST_UNBUNDLED: usize = 4;

/// Parameters, or the fields of one struct if there are many.
pub(crate) struct Values {
    /// Each with its type in Solidity.
    pub(crate) members: Vec<(Argument, String)>,
    /// The struct.
    pub(crate) bundle: Option<String>,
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

    pub(crate) fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub(crate) fn arguments(&self) -> Vec<Argument> {
        self.members.iter().map(|(it, _)| it.clone()).collect()
    }

    /// The variables that hold them: the type with its location, and the name.
    pub(crate) fn variables(&self) -> Vec<(String, &str)> {
        if let Some(bundle) = &self.bundle {
            return vec![(format!("{bundle} memory"), "values")];
        }
        let members = self.members.iter();
        members
            .map(|(it, type_name)| (Self::located(type_name), &*it.name))
            .collect()
    }

    pub(crate) fn located(type_name: &str) -> String {
        match type_name {
            "string" => "string memory".to_owned(),
            _ => type_name.to_owned(),
        }
    }

    pub(crate) fn declarations(&self) -> Vec<String> {
        let variables = self.variables().into_iter();
        variables
            .map(|(type_name, name)| format!("{type_name} {name}"))
            .collect()
    }

    pub(crate) fn names(&self) -> Vec<String> {
        self.variables()
            .into_iter()
            .map(|(_, name)| name.to_owned())
            .collect()
    }

    pub(crate) fn types(&self) -> Vec<String> {
        self.variables()
            .into_iter()
            .map(|(type_name, _)| type_name)
            .collect()
    }

    /// The expression for one of them.
    pub(crate) fn access(&self, argument: &Argument) -> String {
        match self.bundle {
            Some(_) => format!("values.{}", argument.name),
            None => argument.name.clone(),
        }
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
