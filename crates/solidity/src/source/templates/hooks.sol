// A hook may revert, which undoes the whole transaction. While one runs, its case takes no other step.

/// @notice The wei that the call of a participant's on-chain task must carry.
function paymentDue(bytes32 /* caseId */, uint32 /* step */) public view virtual returns (uint256) {
    return 0;
}

/// @dev May refuse a case.
function _onOpen(Case calldata c, bytes32 caseId) internal virtual {}

/// @dev Runs when a case reaches its end.
function _onFinish(Case calldata c, bytes32 caseId) internal virtual {}
