// As much of Protocol Buffers as Fabric's messages need. Fields go by their numbers.

/** @typedef {{ [field: number]: Field | Field[] | undefined }} Fields */
/** @typedef {number | string | Buffer | Fields} Field */

/** @param {number} number */
function varint(number) {
  const bytes = [];
  for (; number > 127; number = Math.floor(number / 128)) bytes.push((number % 128) + 128);
  return Buffer.from([...bytes, number]);
}

/**
 * @param {Fields} fields
 * @returns {Buffer}
 */
export function encode(fields) {
  const parts = Object.entries(fields).flatMap(([field, values]) =>
    [values ?? []].flat().flatMap((value) => {
      if (typeof value === "number") return [varint(Number(field) * 8), varint(value)];
      const isMessage = typeof value !== "string" && !Buffer.isBuffer(value);
      const bytes = isMessage ? encode(value) : Buffer.from(value);
      return [varint(Number(field) * 8 + 2), varint(bytes.length), bytes];
    }),
  );
  return Buffer.concat(parts);
}

/**
 * All values of a field.
 * @param {Buffer} message
 * @param {number} field
 * @returns {any[]} Numbers or buffers.
 */
export function all(message, field) {
  let position = 0;
  const number = () => {
    for (let [sum, scale] = [0, 1]; ; scale *= 128) {
      const byte = message.readUInt8(position++);
      sum += (byte % 128) * scale;
      if (byte < 128) return sum;
    }
  };
  const values = [];
  while (position < message.length) {
    const [key, head] = [number(), number()];
    const value = key % 8 === 0 ? head : message.subarray(position, (position += head));
    if (key >> 3 === field) values.push(value);
  }
  return values;
}

/**
 * The value at a path of fields. A missing one is empty, and so 0 as a number.
 * @param {Buffer} message
 * @param {number[]} path
 * @returns {any}
 */
export const at = (message, ...path) =>
  path.reduce((outer, field) => all(outer, field)[0] ?? Buffer.alloc(0), message);
