//! What a transaction offers for its gas.

use alloy_primitives::U128;
use serde::{Deserialize, Serialize};

use super::config::Wei;

/// How many times the market's bid a transaction may offer because blocks have passed it over.
const MOST_TIMES_MARKET: u64 = 4;

/// In wei: what a bid of 0 is doubled to, and Besu's default minimum.
const FIRST_BID: u64 = 1000;

/// Per unit of gas.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Fees {
    pub(super) max: U128,
    /// None on a chain without a base fee.
    pub(super) tip: Option<U128>,
}

impl Fees {
    /// What the maker of a block gets, and so chooses by.
    fn bid(self) -> U128 {
        self.tip.unwrap_or(self.max)
    }

    /// Keeps the room for the base fee.
    pub(super) fn with_bid_of_at_least(self, bid: U128) -> Self {
        let more = bid.saturating_sub(self.bid());
        Self {
            max: self.max.saturating_add(more),
            tip: self.tip.map(|tip| tip.saturating_add(more)),
        }
    }

    pub(super) fn doubled(self) -> Self {
        let bid = self.bid().saturating_add(self.bid());
        self.with_bid_of_at_least(bid.max(U128::from(FIRST_BID)))
    }

    pub(super) fn capped(self, cap: Option<Wei>) -> Self {
        let max = cap.map_or(self.max, |Wei(cap)| self.max.min(cap.saturating_to()));
        Self {
            max,
            tip: self.tip.map(|tip| tip.min(max)),
        }
    }

    /// What a replacement has to offer, if there is a reason for one and the cap allows it. Nodes
    /// ask for a tenth more on both fees. Where gas is free, it stays so.
    pub(super) fn raised(
        self,
        market: Self,
        cap: Option<Wei>,
        was_passed_over: bool,
    ) -> Option<Self> {
        let raised =
            |ours: U128, theirs: U128| ours.saturating_add((ours >> 3) + U128::ONE).max(theirs);
        let market = market.capped(cap);
        let offer = Self {
            max: raised(self.max, market.max),
            tip: self
                .tip
                .map(|tip| raised(tip, market.tip.unwrap_or_default())),
        };
        let has_risen = market.max > self.max || (self.tip.is_some() && market.tip > self.tip);
        let ceiling = market.bid().saturating_mul(U128::from(MOST_TIMES_MARKET));
        let is_outbid = was_passed_over && offer.bid() <= ceiling;
        ((has_risen || is_outbid) && offer.capped(cap) == offer).then_some(offer)
    }
}

#[cfg(test)]
mod tests {
    use alloy_primitives::U256;

    use super::*;

    fn fees(max: u64, tip: u64) -> Fees {
        Fees {
            max: U128::from(max),
            tip: Some(U128::from(tip)),
        }
    }

    fn cap(wei: u64) -> Option<Wei> {
        Some(Wei(U256::from(wei)))
    }

    #[test]
    fn fees_are_raised_after_the_market_and_within_the_cap() {
        let raised = |market, cap| fees(800, 80).raised(market, cap, false);
        assert_eq!(raised(fees(800, 80), None), None);
        assert_eq!(raised(fees(801, 10), None), Some(fees(901, 91)));
        assert_eq!(raised(fees(5000, 200), cap(1000)), Some(fees(1000, 200)));
        assert_eq!(raised(fees(5000, 80), cap(850)), None);
    }

    #[test]
    fn a_transaction_that_is_passed_over_rises_to_four_times_the_market() {
        let last = |market: Fees, cap| {
            std::iter::successors(Some(market), |it| it.raised(market, cap, true)).last()
        };
        assert_eq!(
            last(fees(800, 80), None).unwrap().tip,
            Some(U128::from(303))
        );
        assert_eq!(last(fees(800, 80), cap(1000)), Some(fees(901, 91)));
        assert_eq!(last(fees(0, 0), None), Some(fees(0, 0)));
    }
}
