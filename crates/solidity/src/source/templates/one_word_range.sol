/// @dev Takes away every step from `first` up to and including `last`.
function _withoutAll(uint256 marking, uint256 first, uint256 last) private pure returns (uint256) {
    unchecked {
        return marking & ~((2 << last) - (1 << first));
    }
}
