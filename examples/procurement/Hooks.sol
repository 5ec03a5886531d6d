// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.20;

import {Process} from "./Process.sol";

/// @notice Procurement with a real deposit. The buyer pays the agreed price in; the supplier gets
/// it if the goods are accepted, and the buyer gets it back if not. Amounts in the model are gwei.
/// @dev Money is credited, and fetched with `withdraw`. Sending it within a step would let a
/// receiver who refuses it block that step.
contract Procurement is Process {
    /// @notice The wei that each account may withdraw.
    mapping(address account => uint256) public owed;

    /// @notice A case's deposit has been released or refunded.
    event Credited(bytes32 indexed caseId, address indexed account, uint256 amount);

    /// @notice No deposit could match this price.
    error NegativePrice(int64 price);
    /// @notice The receiver did not take the money, which stays owed.
    error PaymentRefused();
    /// @notice Money sent to the zero address would be lost.
    error NoReceiver();

    /// @notice Pays out all that the sender is owed.
    /// @param receiver Where to, since a party may be a contract that takes no ether.
    function withdraw(address payable receiver) external {
        if (receiver == address(0)) revert NoReceiver();
        uint256 amount = owed[msg.sender];
        // Before the call, so that a receiver who calls back finds nothing owed.
        owed[msg.sender] = 0;
        (bool paid, ) = receiver.call{value: amount}("");
        if (!paid) revert PaymentRefused();
    }

    /// @notice Committing the deposit costs the latest price. No other step costs anything.
    function paymentDue(bytes32 caseId, uint32 step) public view override returns (uint256) {
        return step == STEP_COMMIT_THE_DEPOSIT ? _inWei(getPrice(caseId)) : 0;
    }

    function _onEndQuoteAPrice(Case calldata, bytes32, int64 price) internal pure override {
        if (price < 0) revert NegativePrice(price);
    }

    /// @dev The deposit is what was paid, whatever the buyer claims.
    function _onCommitTheDeposit(Case calldata, bytes32 caseId, int64) internal view override returns (int64) {
        return getPrice(caseId);
    }

    function _onReleaseTheDeposit(Case calldata c, bytes32 caseId) internal override {
        _credit(caseId, c.supplier);
    }

    function _onRefundTheDeposit(Case calldata c, bytes32 caseId) internal override {
        _credit(caseId, c.buyer);
    }

    function _credit(bytes32 caseId, address account) private {
        uint256 amount = _inWei(getDeposit(caseId));
        owed[account] += amount;
        emit Credited(caseId, account, amount);
    }

    function _inWei(int64 amount) private pure returns (uint256) {
        return uint256(uint64(amount)) * 1 gwei;
    }
}
