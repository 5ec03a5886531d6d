// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.20;

import {Process} from "./Process.sol";

/// @notice The contract to deploy. This file is yours: Unbraid never overwrites it.
contract Process_ is Process {
    // Override any of the hooks that Process.sol lists, such as this one:
    //
    // function _onOpen(Case calldata c, bytes32 caseId) internal virtual override {}
}
