//! What a contract with frames or waits adds.

use alloy_dyn_abi::DynSolValue;
use alloy_primitives::{Address, U256, keccak256};

use super::{At, Call, Contract, NodeError, abi, explained};
use crate::error::Attempt;
use crate::store::CaseId;

/// The running timer of a frame or a wait.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Timer {
    pub(crate) step: u32,
    /// In seconds since 1970.
    pub(crate) due: u64,
}

fn pair(data: &[u8]) -> Option<(u32, u64)> {
    Some((abi::number_at(data, 0)?, abi::number_at(data, 1)?))
}

impl Contract {
    /// The numbers of the frames around a step, outermost first.
    pub(crate) fn frames_around(&self, step: u32) -> &[u32] {
        let step = self.interface.steps.get(step as usize);
        step.map_or(&[], |step| &step.frames)
    }

    /// The timer of a case that is due first.
    pub(crate) async fn next_timer(&self, case: CaseId, at: At) -> Attempt<Option<Timer>> {
        let arguments = vec![abi::word(case)];
        let (step, due) = self.view("nextTimer(bytes32)", arguments, at, pair).await?;
        Ok((due > 0).then_some(Timer { step, due }))
    }

    /// The last run of a frame that has begun, and its deadline.
    pub(crate) async fn last_run(&self, case: CaseId, frame: u32) -> Attempt<(u32, u64)> {
        let arguments = vec![abi::word(case), abi::uint(frame)];
        self.view("timerOf(bytes32,uint32)", arguments, At::Latest, pair)
            .await
    }

    pub(crate) fn firing(&self, case: DynSolValue) -> Call {
        let signature = format!("fireTimer({})", self.interface.case_type);
        self.call(abi::calldata(&signature, vec![case]), U256::ZERO)
    }

    /// The gas of a firing, unless the node holds that nothing is due.
    pub(crate) async fn rehearse_firing(&self, from: Address, call: &Call) -> Attempt<Option<u64>> {
        let selector = &keccak256("NothingDue(uint64)")[..4];
        let is_early =
            |error: &NodeError| error.revert().is_some_and(|it| it.starts_with(selector));
        match self.node.estimate_gas(from, call, At::Latest).await {
            Err(error) if is_early(&error) => {}
            other => return other.map(Some).map_err(explained),
        }
        // The last block may be older than the deadline. Not every node has a pending one.
        match self.node.estimate_gas(from, call, At::Pending).await {
            Err(error) if is_early(&error) || error.revert().is_none() => Ok(None),
            other => other.map(Some).map_err(explained),
        }
    }
}
