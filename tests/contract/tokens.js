// One ERC-20 token that can be told to behave as the awkward ones do.

/** What `Token.behave` takes. */
export const MANNER = { usual: 0, silent: 1, failsSoftly: 2, takesFee: 3, callsBack: 4 };

/** Like Tether, it changes an allowance only by way of zero. */
export const TOKEN = `// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.20;
contract Token {
  uint8 public decimals; uint8 private manner; address private target; bytes private prepared;
  bytes public answer;
  mapping(address => uint256) public balanceOf;
  mapping(address => mapping(address => uint256)) public allowance;
  constructor(uint8 places) { decimals = places; }
  function behave(uint8 how, address to, bytes calldata data) external {
    (manner, target, prepared) = (how, to, data);
  }
  function mint(address to, uint256 value) external { balanceOf[to] += value; }
  function approve(address spender, uint256 value) external returns (bool) {
    require(value == 0 || allowance[msg.sender][spender] == 0);
    allowance[msg.sender][spender] = value;
    return _answer();
  }
  function transfer(address to, uint256 value) external returns (bool) {
    return _move(msg.sender, to, value);
  }
  function transferFrom(address from, address to, uint256 value) external returns (bool) {
    if (manner != ${MANNER.failsSoftly}) allowance[from][msg.sender] -= value;
    return _move(from, to, value);
  }
  function _move(address from, address to, uint256 value) private returns (bool) {
    if (manner == ${MANNER.failsSoftly}) return false;
    if (manner == ${MANNER.callsBack}) {
      manner = ${MANNER.usual};
      (, answer) = target.call(prepared);
    }
    balanceOf[from] -= value;
    balanceOf[to] += manner == ${MANNER.takesFee} ? value - 1 : value;
    return _answer();
  }
  function _answer() private view returns (bool) {
    if (manner == ${MANNER.silent}) assembly { return(0, 0) }
    return true;
  }
}
`;
