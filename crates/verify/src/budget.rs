//! A limit on work that is the same on every machine.

/// The work that may still be done. One unit is about one look at one recorded step.
pub(crate) struct Budget {
    left: u64,
}

/// The budget ran out.
pub(crate) struct Exhausted;

impl Budget {
    pub(crate) fn new(units: u64) -> Self {
        Self { left: units }
    }

    pub(crate) fn spend(&mut self, units: usize) -> Result<(), Exhausted> {
        let left = self.left.checked_sub(units as u64);
        self.left = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }

    /// Charges for moving, or keeping, a state of this size.
    pub(crate) fn spend_on_state(&mut self, size: usize) -> Result<(), Exhausted> {
        self.spend(16 + size)
    }

    /// Lets `work` use no more than `percent` of what is left.
    pub(crate) fn share<T>(&mut self, percent: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.left - self.left / 100 * percent;
        self.left -= kept;
        let result = work(self);
        self.left += kept;
        result
    }
}
