/// @notice The deadline of this run of the frame has passed, or a later run has begun.
error VoidRun(uint32 frame);

/// @dev Refuses a late step whether or not anyone has fired the timer, and one of another run.
function _requireRun(Case calldata c, uint32 step, uint32 frame, uint32 run) private view {
    bytes32 caseId = caseIdOf(c);
    Timer storage timer = _timers[caseId][frame];
    if (run == timer.run && block.timestamp < timer.due) return;
    if (status(caseId) == Status.Unknown) revert UnknownCase(caseId);
    if (run > timer.run) revert NotEnabled(step);
    revert VoidRun(frame);
}
