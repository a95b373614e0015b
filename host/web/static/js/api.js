// The JSON API. Whatever goes wrong is a Refusal, in words for the user.

export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

export const UNREACHABLE = 0;
const READ_PATIENCE_MS = 10_000;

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

export function send(path, body, method = "POST") {
  const headers = { "Content-Type": "application/json", "X-Corecast": "1" };
  return request(path, { method, headers, body: JSON.stringify(body) });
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
