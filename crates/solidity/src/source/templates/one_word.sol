/// @dev Checks a call, and returns the marking without its step. The stored marking has no step
/// enabled until `_proceed`, so whatever a hook calls cannot re-enter the case.
function _begin(Case calldata c, Actor actor, uint256 step)
    private
    returns (bytes32 caseId, uint256 marking)
{
    caseId = caseIdOf(c);
    marking = _states[caseId].marking;
    if (marking == 0) revert UnknownCase(caseId);
    if (msg.sender != _addressOf(c, actor)) revert WrongSender(msg.sender);
    if (marking & (1 << step) == 0) revert NotEnabled(uint32(step));
    marking ^= 1 << step;
    _states[caseId].marking = 1 << START;
}

/// @dev Enables the next step, lets the chain do what it can, and stores the result.
function _proceed(Case calldata c, bytes32 caseId, uint256 marking, uint256 next, uint8 outcome) private {
    marking |= 1 << next;
    if (_automatic() & (1 << next) != 0) marking = _advance(c, caseId, marking, outcome);
    _states[caseId].marking = marking;
}

/// @dev An on-chain task that neither writes nor decides: `_begin`, the hook and `_finish` written
/// out as one, which saves some 400 gas.
function _performTask(
    Case calldata c,
    Actor actor,
    uint256 step,
    uint256 next,
    function(Case calldata, bytes32) internal hook
) private {
    bytes32 caseId = caseIdOf(c);
    State storage state = _states[caseId];
    uint256 marking = state.marking;
    if (marking & (1 << step) == 0 || msg.sender != _addressOf(c, actor)) _begin(c, actor, step); // reverts
    state.marking = 1 << START;
    if (msg.value != paymentDue(caseId, uint32(step))) _requirePayment(caseId, step); // reverts
    hook(c, caseId);
    emit Completed(caseId, uint32(step));
    marking = (marking ^ (1 << step)) | (1 << next);
    state.marking = _automatic() & (1 << next) == 0 ? marking : _advance(c, caseId, marking, 0);
}

function _lock(bytes32 caseId) private returns (uint256 marking) {
    _states[caseId].marking = marking = 1 << START;
}

function _has(uint256 marking, uint256 step) private pure returns (bool) {
    return marking & (1 << step) != 0;
}

function _with(uint256 marking, uint256 step) private pure returns (uint256) {
    return marking | (1 << step);
}

function _without(uint256 marking, uint256 step) private pure returns (uint256) {
    return marking & ~(1 << step);
}

function _move(uint256 marking, uint256 step, uint256 next) private pure returns (uint256) {
    return (marking & ~(1 << step)) | (1 << next);
}

/// @dev Whether no step from `first` up to, but not including, `last` is enabled. Between a
/// parallel split and its join, that means that every branch is done.
function _isIdle(uint256 marking, uint256 first, uint256 last) private pure returns (bool) {
    unchecked {
        return marking & ((1 << last) - (1 << first)) == 0;
    }
}
