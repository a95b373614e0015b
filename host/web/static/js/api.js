// The JSON API. Whatever goes wrong is a Refusal, in words for the user.

export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

export const UNREACHABLE = 0;
export const UNAUTHORISED = 401;
export const CONFLICT = 409;
const READ_PATIENCE_MS = 10_000;
const CHANGE_HEADERS = { "Content-Type": "application/json", "X-Corecast": "1" };

export function address(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value);
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

export const ofDevice = (name, what) => `devices/${encodeURIComponent(name)}/${what}`;

/** For live data: a server that hangs must be noticed as soon as one that is gone. */
export function get(path, query) {
  return request(address(path, query), { signal: AbortSignal.timeout(READ_PATIENCE_MS) });
}

export function getSlow(path, query) {
  return request(address(path, query), {});
}

export function send(path, body) {
  return request(path, { method: "POST", headers: CHANGE_HEADERS, body: JSON.stringify(body) });
}

export function endSession() {
  const signal = AbortSignal.timeout(READ_PATIENCE_MS);
  return request("session", { method: "DELETE", headers: CHANGE_HEADERS, signal });
}

async function request(path, options) {
  let response;
  try {
    response = await fetch(`api/${path}`, options);
  } catch {
    throw new Refusal("Corecast does not answer", UNREACHABLE);
  }
  if (response.ok) return response.status === 204 ? null : response.json();
  const { detail } = await response.json().catch(() => ({}));
  throw new Refusal(detail ?? "something went wrong; the server's log says what", response.status);
}
