/** A party that is a contract, and makes one prepared call whenever it is paid or poked. */
export const CALLER = `
  address private target; bytes private prepared; bool private refuses; bytes public answer;
  function prepare(address to, bytes calldata data, bool refuse) external {
    (target, prepared, refuses) = (to, data, refuse);
  }
  function relay(address to, bytes calldata data) external payable {
    (bool done, bytes memory reason) = to.call{value: msg.value}(data);
    if (!done) assembly { revert(add(reason, 32), mload(reason)) }
  }
  receive() external payable {
    require(!refuses);
    bytes memory data = prepared;
    delete prepared;
    if (data.length > 0) (, answer) = target.call(data);
  }`;
