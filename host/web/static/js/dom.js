// Building the page from nodes. Nothing is ever parsed as HTML, so text stays text.

const SVG = "http://www.w3.org/2000/svg";

/** An element, as in h("a.button", {href}, "Open"). Children that are null or false are left out. */
export function h(selector, ...rest) {
  return build((tag) => document.createElement(tag), selector, rest);
}

export function svg(selector, ...rest) {
  return build((tag) => document.createElementNS(SVG, tag), selector, rest);
}

function build(create, selector, rest) {
  const [tag, ...classes] = selector.split(".");
  const element = create(tag);
  if (classes.length) element.classList.add(...classes);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (isGiven(value)) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...nodes(rest));
  return element;
}

const isGiven = (value) => value !== null && value !== undefined && value !== false;

function nodes(children) {
  const given = children.flat(Infinity).filter(isGiven);
  return given.map((child) => (child instanceof Node ? child : new Text(child)));
}

export function fill(parent, ...children) {
  parent.replaceChildren(...nodes(children));
}

/** Like fill, but it keeps the nodes that are there, and so focus and a click under way.
 *  For content without listeners. A node with a `data-key` never turns into another, and stays
 *  for as long as it has the focus: a link that the user has selected must not change. */
export function refresh(parent, ...children) {
  const wanted = nodes(children);
  const keys = new Set(wanted.map(keyOf));
  const keyed = new Map();
  for (const old of [...parent.childNodes].filter(keyOf)) {
    if (keys.has(keyOf(old))) keyed.set(keyOf(old), old);
    else if (!hasFocus(old)) old.remove();
  }
  wanted.forEach((node, at) => {
    const here = parent.childNodes[at];
    const old = keyOf(node) ? keyed.get(keyOf(node)) : here && !keyOf(here) && here;
    if (!old) return parent.insertBefore(node, here ?? null);
    // Moving a node would take its focus, so those before it are moved instead.
    while (parent.childNodes[at] !== old) parent.append(parent.childNodes[at]);
    keyed.delete(keyOf(node));
    if (old.nodeName !== node.nodeName || node instanceof Text) old.replaceWith(node);
    else if (!old.isEqualNode(node)) morph(old, node);
  });
  for (const old of [...parent.childNodes].slice(wanted.length)) {
    if (!(keyOf(old) && hasFocus(old))) old.remove();
  }
}

const keyOf = (node) => node.dataset?.key;
const hasFocus = (node) => node.contains(document.activeElement);

function morph(old, node) {
  for (const name of old.getAttributeNames())
    if (!node.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of node.attributes) old.setAttribute(name, value);
  refresh(old, [...node.childNodes]);
}
