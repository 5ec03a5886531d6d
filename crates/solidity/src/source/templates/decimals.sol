/// @dev The smallest units in a whole token, with the point moved left by `places`.
function _fractionOf(address tokenAddress, uint256 places) private view returns (uint256) {
    (bool done, bytes memory answer) = tokenAddress.staticcall(abi.encodeWithSignature("decimals()"));
    if (!done || answer.length < 32) revert UnusableToken();
    uint256 decimals = uint256(bytes32(answer));
    if (decimals < places || decimals > 36) revert UnusableToken();
    return 10 ** (decimals - places);
}
