// Whether this browser is logged in. Every tab watches that, whatever page it shows.

import { endSession, get } from "./api.js";

const PAUSE_MS = 2000;
const LEAVING = "logging-out"; // Stored, so that any tab can finish an interrupted log-out.

export const isLeaving = () => localStorage.getItem(LEAVING) !== null;

/** Calls `onLeaving` once a log-out is asked for in any tab, and `onSession` with each answer. */
export function watchSession(onLeaving, onSession) {
  async function check() {
    if (isLeaving()) onLeaving();
    let session;
    try {
      if (isLeaving()) await endSession().then(() => localStorage.removeItem(LEAVING));
      session = await get("session");
    } catch {
      return; // The page that is shown tells of a server that is away.
    }
    onSession(session);
  }
  const again = () => check().finally(() => setTimeout(again, PAUSE_MS));
  addEventListener("storage", ({ key }) => key === LEAVING && check());
  document.addEventListener("visibilitychange", check);
  document.querySelector("#log-out").addEventListener("click", () => {
    localStorage.setItem(LEAVING, "");
    check();
  });
  again();
}
