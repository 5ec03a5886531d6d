// Every `value` below is in the currency's smallest unit. A deposit of 0 moves and emits nothing.

/// @notice A case now holds a deposit.
event PaidIn(bytes32 indexed caseId, address indexed account, Deposit deposit, uint256 value);
/// @notice A deposit has become the credit of `account`.
event PaidOut(bytes32 indexed caseId, address indexed account, Deposit deposit, uint256 value);
/// @notice `account` has fetched all of its credit in a case.
event Withdrawn(bytes32 indexed caseId, address indexed account, address receiver, uint256 value);

/// @notice The value is the amount of a deposit.
error NegativeAmount(int64 amount);
/// @notice The sender has no credit in this case.
error NothingOwed();
/// @notice Money sent to the zero address, or to this contract, would be lost.
error NoReceiver();
/// @notice The token or the receiver refused the transfer. Nothing has changed.
error TransferFailed();

mapping(bytes32 caseId => mapping(Deposit => uint256)) private _held;
mapping(bytes32 caseId => mapping(address => uint256)) private _credit;
uint256 private _totalOwed;

/// @notice Sends the sender's whole credit in a case to `receiver`. No step sends money itself, so
/// a receiver that refuses it blocks nobody else.
function withdraw(bytes32 caseId, address receiver) external {
    if (receiver == address(0) || receiver == address(this)) revert NoReceiver();
    uint256 value = _credit[caseId][msg.sender];
    if (value == 0) revert NothingOwed();
    // Before the transfer, so that whoever calls back finds nothing owed.
    _credit[caseId][msg.sender] = 0;
    _totalOwed -= value;
    emit Withdrawn(caseId, msg.sender, receiver, value);
    _send(receiver, value);
}

/// @notice What a case holds of a deposit now.
function held(bytes32 caseId, Deposit deposit) public view returns (uint256) {
    return _held[caseId][deposit];
}

/// @notice What `account` may withdraw from a case.
function credit(bytes32 caseId, address account) public view returns (uint256) {
    return _credit[caseId][account];
}

/// @notice All deposits and credit, in all cases. Hooks may spend only what the balance has beyond it.
function totalOwed() public view returns (uint256) {
    return _totalOwed;
}

function _hold(bytes32 caseId, Deposit deposit, uint256 value) private {
    _held[caseId][deposit] += value;
    _totalOwed += value;
    emit PaidIn(caseId, msg.sender, deposit, value);
}

function _payOut(bytes32 caseId, Deposit deposit, address account) private {
    uint256 value = _held[caseId][deposit];
    if (value == 0) return;
    _held[caseId][deposit] = 0;
    _credit[caseId][account] += value;
    emit PaidOut(caseId, account, deposit, value);
}

function _notNegative(int64 amount) private pure returns (int64) {
    if (amount < 0) revert NegativeAmount(amount);
    return amount;
}
