//! The deposits of a contract.

use unbraid_model::{Currency, DataId, DepositId, Payment, Process, Step};

use crate::Error;
use crate::names::{NameRequest, Scope};

/// What a contract with deposits pays in, and what it calls them.
pub struct Money<'a> {
    /// The unit of all amounts.
    pub currency: Currency,
    /// Each with its name.
    pub deposits: Vec<(&'a DepositId, String)>,
    /// The objects that some pay-in takes its amount from.
    pub amounts: Vec<&'a DataId>,
}

impl<'a> Money<'a> {
    /// None if no task pays.
    pub(super) fn of(chain: &'a Process<Step>) -> Result<Option<Self>, Error> {
        let deposits = chain.deposits();
        if deposits.is_empty() {
            return Ok(None);
        }
        let requests = deposits
            .iter()
            .map(|it| NameRequest::new(it.as_str(), it.as_str()));
        let names = Scope::default().assign("deposit", &requests.collect::<Vec<_>>());
        let members = names.iter().map(|name| name.pascal());
        let payments = chain.payments().map(|(_, payment)| payment);
        Ok(Some(Self {
            currency: (chain.currency).ok_or_else(|| Error::Inconsistent(chain.id.clone()))?,
            deposits: deposits.into_iter().zip(members).collect(),
            amounts: payments.filter_map(Payment::amount).collect(),
        }))
    }

    pub(super) fn member(&self, deposit: &DepositId) -> Option<String> {
        let (_, member) = self.deposits.iter().find(|(id, _)| *id == deposit)?;
        Some(member.clone())
    }
}
