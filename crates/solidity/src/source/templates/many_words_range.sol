/// @dev Takes away every step from `first` up to and including `last`.
function _withoutAll({{marking}} marking, uint256 first, uint256 last) private pure returns ({{marking}}) {
    for (uint256 step = first; step <= last; ++step) marking = _without(marking, step);
    return marking;
}
