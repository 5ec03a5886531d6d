/// @notice The address holds no contract, or one whose `decimals` do not suit the model's amounts.
error UnusableToken();
/// @notice The call must name exactly this payment.
error WrongTokenPayment(uint256 due);
/// @notice Less arrived than was sent, as with a token that takes a fee.
error ShortDelivery();
/// @notice The token called back during a transfer.
error Reentered();

/// @notice The ERC-20 token of all deposits.
address public immutable token;
/// @notice How many of the token's smallest units an amount of 1 stands for.
uint256 public immutable unit;

/// @dev 2 during a transfer, and otherwise 1, which is cheaper to change than 0.
uint256 private _transferring = 1;

/// @dev One transfer at a time, in all cases together: a second would falsify what the first measures.
modifier _alone() {
    if (_transferring != 1) revert Reentered();
    _transferring = 2;
    _;
    _transferring = 1;
}

constructor(address tokenAddress) {
    if (tokenAddress.code.length == 0) revert UnusableToken();
    token = tokenAddress;
    unit = {{unit}};
}

/// @param payment What the sender has agreed to. An allowance alone would not say for which case.
function _payIn(bytes32 caseId, Deposit deposit, int64 amount, uint256 payment) private _alone {
    // Cannot overflow: `amount` is below 2^63, and `unit` below 2^120.
    uint256 value = uint256(uint64(_notNegative(amount))) * unit;
    if (payment != value) revert WrongTokenPayment(value);
    if (value != 0) {
        uint256 before = _tokenBalance();
        _callToken(
            abi.encodeWithSignature("transferFrom(address,address,uint256)", msg.sender, address(this), value)
        );
        if (_tokenBalance() < before + value) revert ShortDelivery();
        _hold(caseId, deposit, value);
    }
}

function _send(address receiver, uint256 value) private _alone {
    _callToken(abi.encodeWithSignature("transfer(address,uint256)", receiver, value));
}

/// @dev Some tokens return nothing, and some return `false` where others revert.
function _callToken(bytes memory data) private {
    (bool done, bytes memory answer) = token.call(data);
    if (!done || (answer.length != 0 && (answer.length < 32 || uint256(bytes32(answer)) != 1))) {
        revert TransferFailed();
    }
}

function _tokenBalance() private view returns (uint256) {
    (bool done, bytes memory answer) =
        token.staticcall(abi.encodeWithSignature("balanceOf(address)", address(this)));
    if (!done || answer.length < 32) revert TransferFailed();
    return uint256(bytes32(answer));
}
