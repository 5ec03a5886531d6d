// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.20;

import {Process} from "./Process.sol";

/// @notice The contract to deploy. This file is yours: Unbraid never overwrites it.
abstract contract Process_ is Process {
    // The model cannot say what these tasks of the chain write or decide. Write each
    // hook, then remove `abstract` above.

    // “Pay”
    // function _onPay(Case calldata c, bytes32 caseId) internal virtual override returns (string memory receipt) {}
}
