/// @dev A start, end or oracle without arguments.
function _perform(Case calldata c, Actor actor, uint256 step, uint256 next) private {
    (bytes32 caseId, {{marking}} marking) = _begin(c, actor, step);
    _finish(c, caseId, marking, step, next);
}

function _requirePayment(bytes32 caseId, uint256 step) private view {
    uint256 due = paymentDue(caseId, uint32(step));
    if (msg.value != due) revert WrongPayment(due);
}

function _finish(Case calldata c, bytes32 caseId, {{marking}} marking, uint256 step, uint256 next) private {
    _emitCompleted(caseId, step);
    _proceed(c, caseId, marking, next, 0);
}

function _finishWith(
    Case calldata c,
    bytes32 caseId,
    {{marking}} marking,
    uint256 step,
    uint256 next,
    uint8 outcome
) private {
    _emitDecided(caseId, step, outcome);
    _proceed(c, caseId, marking, next, outcome);
}

// Each `emit` takes some sixty bytes of code, so the steps share these two.
function _emitCompleted(bytes32 caseId, uint256 step) private {
    emit Completed(caseId, uint32(step));
}

function _emitDecided(bytes32 caseId, uint256 step, uint8 outcome) private {
    emit Decided(caseId, uint32(step), outcome);
}

function _addressOf(Case calldata c, Actor actor) private pure returns (address account) {
    // The addresses follow the salt, a word each.
    assembly ("memory-safe") {
        account := calldataload(add(c, mul(add(actor, 1), 32)))
    }
}
