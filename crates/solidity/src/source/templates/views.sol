/// @notice The id of a case: keccak256(abi.encode(c)).
function caseIdOf(Case calldata c) public pure returns (bytes32 caseId) {
    // Hashes the call's own bytes. Malformed ones name no case, since `open` refuses them.
    assembly ("memory-safe") {
        let position := mload(0x40)
        calldatacopy(position, c, {{length}})
        caseId := keccak256(position, {{length}})
    }
}

/// @notice Differs between the contracts of different models. It proves nothing about the code.
function fingerprint() external pure returns (bytes8) {
    return 0x{{fingerprint}};
}

/// @notice Whether a case has been opened, and whether it has reached its end.
function status(bytes32 caseId) public view returns (Status) {
    {{marking}} marking = _states[caseId].marking;
    if (_has(marking, END)) return Status.Finished;
    return _has(marking, START) ? Status.Running : Status.Unknown;
}

/// @notice The numbers of the steps whose functions may be called now.
function enabledSteps(bytes32 caseId) external view returns (uint32[] memory steps) {
    {{marking}} marking = {{callable by id}};
    {{marking}} automatic = _automatic();
    uint256 count;
    for (uint32 step; step < END; ++step) {
        if (_has(marking, step) && !_has(automatic, step)) ++count;
    }
    steps = new uint32[](count);
    for (uint32 step = END; count > 0; --step) {
        if (_has(marking, step) && !_has(automatic, step)) steps[--count] = step;
    }
}

/// @notice Whether `account` has started a tracked task and not yet ended it.
/// @param start The number of the step that starts the task.
function isOpen(Case calldata c, uint32 start, address account) external view returns (bool) {
    (bool found, Actor actor) = _trackedBy(start);
    // The end of a tracked task has the number after its start.
    return found && account == _addressOf(c, actor) && _has({{callable by case}}, start + 1);
}
