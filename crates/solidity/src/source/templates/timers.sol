// Each frame and wait has a timer, which runs while the bit of that step is set. Times are seconds
// since 1970, and a timer is due from its very second on.

/// @notice A frame has been entered, or a wait has begun, for the `run`th time.
event TimerStarted(bytes32 indexed caseId, uint32 step, uint32 run, uint64 due);

/// @notice No timer of the case is due. `next` is when one will be, or 0 if none is running.
error NothingDue(uint64 next);

struct Timer {
    uint32 run; // counts from 1, within the run of each frame around it
    uint64 due;
}

mapping(bytes32 caseId => mapping(uint256 step => Timer)) private _timers;

/// @notice The latest run of a frame or a wait, even if it is over, and when its timer is due.
function timerOf(bytes32 caseId, uint32 step) public view returns (uint32 run, uint64 due) {
    Timer storage timer = _timers[caseId][step];
    return (timer.run, timer.due);
}

function _startTimer(bytes32 caseId, uint32 step, uint256 due) private {
    // A date that has passed must not go before the timers that were due when this one started.
    if (due < block.timestamp) due = block.timestamp;
    uint32 run = _timers[caseId][step].run + 1;
    _timers[caseId][step] = Timer(run, uint64(due));
    emit TimerStarted(caseId, step, run, uint64(due));
}

/// @dev `step` and its time if that is before `due`, and otherwise `first` and `due`.
function _earlier(bytes32 caseId, uint32 step, uint32 first, uint64 due)
    private
    view
    returns (uint32, uint64)
{
    Timer storage timer = _timers[caseId][step];
    return due == 0 || timer.due < due ? (step, timer.due) : (first, due);
}
