// Shows the page that the address names, and keeps it fresh.

import { get, UNAUTHORISED, UNREACHABLE } from "./api.js";
import { fill, h } from "./dom.js";
import { instruments, loadInstruments } from "./instruments.js";
import { notice } from "./marks.js";
import * as api from "./pages/api.js";
import * as calibrate from "./pages/calibrate.js";
import * as devices from "./pages/devices.js";
import * as line from "./pages/line.js";
import * as login from "./pages/login.js";
import * as logout from "./pages/logout.js";
import * as records from "./pages/records.js";
import * as report from "./pages/report.js";
import * as result from "./pages/result.js";
import { isLeaving, watchSession } from "./session.js";
import { sentence, setUnit, unit } from "./units.js";

const PAGES = new Map(Object.entries({ line, devices, calibrate, records, report, result, api }));
const RETRY_MS = 2000;
const NOT_RECORDING =
  "Corecast cannot reach the broker or its database. Devices keep their results meanwhile";

const banner = document.querySelector("#banner");
let current = null;
let shown = null;

/** One showing of a page. A page module has a `title`, and `show(visit)`. */
class Visit {
  constructor(argument, query) {
    this.argument = argument;
    this.query = query;
    this.root = h("div.page");
    this.troubles = new Map();
    this.onUnit = []; // Redraws for a change of unit. Without any, the page is opened again.
  }

  /** Run `work` now, and again after each pause for as long as the page is shown. */
  async every(pauseMs, work) {
    const again = async () => {
      if (current !== this) return;
      try {
        if (document.hidden) this.root.classList.add("stale");
        else await work().then(() => this.warn(work, null));
      } catch (error) {
        if (error.status === UNAUTHORISED && current === this) return open(login);
        this.warn(work, error.message);
      }
      setTimeout(again, pauseMs);
    };
    await work();
    setTimeout(again, pauseMs);
  }

  async devices() {
    const { recording, devices } = await get("devices");
    this.warn("recorder", recording ? null : NOT_RECORDING);
    return devices;
  }

  /** Old results must not pass for live ones, so any trouble greys the page. */
  warn(source, text) {
    if (text) this.troubles.set(source, text);
    else this.troubles.delete(source);
    if (current !== this) return;
    const [first] = this.troubles.values();
    const told = first ? `${sentence(first)} What you see may be out of date.` : "";
    if (banner.textContent !== told) banner.textContent = told;
    banner.hidden = !first;
    this.root.classList.toggle("stale", Boolean(first));
  }
}

async function open(page, argument, query) {
  const visit = (current = new Visit(argument, query));
  shown = page;
  document.title = `${page.title} · Corecast`;
  banner.hidden = true;
  fill(document.querySelector("main"), visit.root);
  try {
    await page.show(visit);
  } catch (error) {
    if (current !== visit) return;
    if (error.status === UNAUTHORISED) return open(login);
    fill(visit.root, notice("fail", sentence(error.message)));
    if (error.status === UNREACHABLE || error.status === 503) {
      setTimeout(() => current === visit && route(), RETRY_MS);
    }
  }
}

/** Opened first, so that a missing login or server is handled as on any other page. */
const loading = {
  title: "Loading",
  async show() {
    await loadInstruments();
    for (const [name, page] of instruments.flatMap(({ pages }) => Object.entries(pages))) {
      if (PAGES.has(name)) continue;
      PAGES.set(name, page);
      const entry = h("a", { href: `#/${name}` }, page.title);
      document.querySelector('nav a[href="#/calibrate"]').before(entry);
    }
    if (shown === loading) route();
  },
};

function route() {
  const [, name, argument, query] = location.hash.match(/^(?:#\/(\w*)\/?([\w-]*)\??(.*))?/);
  const wanted = instruments ? (PAGES.get(name) ?? line) : loading;
  const page = isLeaving() ? logout : wanted;
  for (const each of document.querySelectorAll("nav a")) {
    each.ariaCurrent = each.textContent === (page.section ?? page.title) ? "page" : null;
  }
  markUnit();
  open(page, argument, Object.fromEntries(new URLSearchParams(query)));
}

function markUnit() {
  for (const each of document.querySelectorAll("[data-unit]")) {
    each.ariaPressed = each.dataset.unit === unit();
  }
}

for (const each of document.querySelectorAll("[data-unit]")) {
  each.addEventListener("click", () => {
    setUnit(each.dataset.unit);
    if (!current.onUnit.length) return route();
    markUnit();
    for (const redraw of current.onUnit) redraw();
  });
}
// The second click of a double click would repeat an order, or answer a question unread.
addEventListener(
  "click",
  (event) => {
    if (event.detail < 2 || !event.target.closest("main button")) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);
addEventListener("hashchange", () => {
  route();
  scrollTo(0, 0);
});
route();

watchSession(
  () => shown !== logout && open(logout),
  ({ version, needs_login: needsLogin, logged_in: isLoggedIn }) => {
    document.querySelector("#version").textContent = `Corecast ${version}`;
    document.querySelector("#log-out").hidden = !isLoggedIn;
    if (needsLogin && !isLoggedIn) return shown !== login && open(login);
    if (shown === logout && !isLeaving()) route();
  },
);
