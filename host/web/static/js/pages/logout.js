// Stands in for every page from "Log out" until the server has ended the session.

import { fill, h } from "../dom.js";
import { notice } from "../marks.js";

export const title = "Logging out";

const NOT_YET =
  "You are not logged out until Corecast answers. This page keeps trying, so leave it open.";

export function show({ root }) {
  fill(root, h("div.card.login", h("h1", title), notice("uncertain", NOT_YET)));
}
