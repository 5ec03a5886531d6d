enum Status { Unknown, Running, Finished }

/// @notice A case has begun. `c` is what every call for it must bring.
event Opened(bytes32 indexed caseId, Case c);
/// @notice A step without a decision has happened, once more.
event Completed(bytes32 indexed caseId, uint32 step);
/// @notice A step has made or recorded a decision. `outcome` is a position in its enum.
event Decided(bytes32 indexed caseId, uint32 step, uint8 outcome);

/// @notice No case with this salt and these addresses has been opened.
error UnknownCase(bytes32 caseId);
/// @notice This very case has been opened before.
error CaseExists(bytes32 caseId);
/// @notice A party's address is zero, so its steps could never be taken.
error UnboundActor();
/// @notice The step belongs to another party.
error WrongSender(address sender);
/// @notice The process does not allow the step now.
error NotEnabled(uint32 step);
/// @notice The call must carry exactly this many wei.
error WrongPayment(uint256 due);
