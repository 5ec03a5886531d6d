/// @dev Checks a call, and returns the marking without its step. The stored marking has no step
/// enabled until `_proceed`, so whatever a hook calls cannot re-enter the case.
function _begin(Case calldata c, Actor actor, uint256 step)
    private
    returns (bytes32 caseId, {{marking}} marking)
{
    caseId = caseIdOf(c);
    marking = _states[caseId].marking;
    if (!_has(marking, START)) revert UnknownCase(caseId);
    if (msg.sender != _addressOf(c, actor)) revert WrongSender(msg.sender);
    if (!_has(marking, step)) revert NotEnabled(uint32(step));
    marking = _without(marking, step);
    _lock(caseId);
}

/// @dev Enables the next step, lets the chain do what it can, and stores the result.
function _proceed(Case calldata c, bytes32 caseId, {{marking}} marking, uint256 next, uint8 outcome) private {
    marking = _with(marking, next);
    if (_has(_automatic(), next)) marking = _advance(c, caseId, marking, outcome);
    _states[caseId].marking = marking;
}

/// @dev An on-chain task that neither writes nor decides.
function _performTask(
    Case calldata c,
    Actor actor,
    uint256 step,
    uint256 next,
    function(Case calldata, bytes32) internal hook
) private {
    (bytes32 caseId, {{marking}} marking) = _begin(c, actor, step);
    _requirePayment(caseId, step);
    hook(c, caseId);
    _finish(c, caseId, marking, step, next);
}

function _lock(bytes32 caseId) private returns ({{marking}} marking) {
    _states[caseId].marking = _with(marking, START);
}

function _has({{marking}} marking, uint256 step) private pure returns (bool) {
    return marking[step >> 8] & (1 << uint8(step)) != 0;
}

function _with({{marking}} marking, uint256 step) private pure returns ({{marking}}) {
    marking[step >> 8] |= 1 << uint8(step);
    return marking;
}

function _without({{marking}} marking, uint256 step) private pure returns ({{marking}}) {
    marking[step >> 8] &= ~(1 << uint8(step));
    return marking;
}

function _move({{marking}} marking, uint256 step, uint256 next) private pure returns ({{marking}}) {
    return _with(_without(marking, step), next);
}

/// @dev Whether no step from `first` up to, but not including, `last` is enabled. Between a
/// parallel split and its join, that means that every branch is done.
function _isIdle({{marking}} marking, uint256 first, uint256 last) private pure returns (bool) {
    for (uint256 position = first >> 8; position <= last >> 8; ++position) {
        uint256 word = marking[position];
        if (position == first >> 8) word &= type(uint256).max << uint8(first);
        if (position == last >> 8) word &= ~(type(uint256).max << uint8(last));
        if (word != 0) return false;
    }
    return true;
}
