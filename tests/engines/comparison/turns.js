// Camunda 7 gives a date field one SimpleDateFormat for all requests, and that garbles dates when
// two use it at once. So cases take turns at each form.

/** @type {Map<string, Promise<unknown>>} */
const last = new Map();

/**
 * Makes a request about a form once all earlier ones about it have ended.
 * @template T
 * @param {string} form The id of its task or process.
 * @param {() => Promise<T>} request
 * @returns {Promise<T>}
 */
export function inTurn(form, request) {
  const answer = (last.get(form) ?? Promise.resolve()).then(request, request);
  last.set(form, answer);
  return answer;
}
