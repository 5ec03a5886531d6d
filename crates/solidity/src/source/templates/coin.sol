/// @notice The wei that an amount of 1 stands for.
function unit() public pure returns (uint256) {
    return {{unit}};
}

/// @param due What the hooks ask for besides. It is theirs, and no part of the deposit.
function _payIn(bytes32 caseId, Deposit deposit, int64 amount, uint256 due) private {
    // Cannot overflow: `amount` is below 2^63, and `unit` below 2^60.
    uint256 value = uint256(uint64(_notNegative(amount))) * unit();
    if (msg.value != due + value) revert WrongPayment(due + value);
    if (value != 0) _hold(caseId, deposit, value);
}

function _send(address receiver, uint256 value) private {
    (bool done, ) = receiver.call{value: value}("");
    if (!done) revert TransferFailed();
}
