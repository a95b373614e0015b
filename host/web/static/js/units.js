// Numbers and times as people read them. The API is in °C; only this module knows about °F.

const FAHRENHEIT_REGIONS = /-(US|BS|BZ|KY|LR|PW)$/;
export const NONE = "–";

export function unit() {
  return localStorage.getItem("unit") ?? (FAHRENHEIT_REGIONS.test(navigator.language) ? "F" : "C");
}

export const setUnit = (letter) => localStorage.setItem("unit", letter);
export const symbol = () => `°${unit()}`;
export const degrees = (celsius) => (unit() === "F" ? celsius * 1.8 + 32 : celsius);
export const degreesApart = (kelvin) => (unit() === "F" ? kelvin * 1.8 : kelvin);
export const toCelsius = (shown) => (unit() === "F" ? (shown - 32) / 1.8 : shown);
export const isNumber = Number.isFinite;

export function fixed(value, digits = 1) {
  if (!isNumber(value)) return NONE;
  return (Number(value.toFixed(digits)) || 0).toFixed(digits).replace("-", "−");
}

export const signed = (value, digits = 1) => fixed(value, digits).replace(/^(?=\d)/, "+");
export const count = (number) => (isNumber(number) ? number.toLocaleString("en") : NONE);
export const percent = (share) => (isNumber(share) ? `${fixed(100 * share, 0)} %` : NONE);

/** An SI value times `scale`, which turns it into `unit`. */
export function scaled(value, scale, digits, unit, u95) {
  if (!isNumber(value)) return null;
  const numbers = [value, u95].filter(isNumber).map((each) => fixed(each * scale, digits));
  return `${numbers.join(" ± ")} ${unit}`;
}

export function temperature(celsius, u95) {
  if (!isNumber(celsius)) return NONE;
  const margin = isNumber(u95) ? ` ± ${fixed(degreesApart(u95))}` : "";
  return `${fixed(degrees(celsius))}${margin} ${symbol()}`;
}

export function difference(kelvin, u95) {
  if (!isNumber(kelvin)) return NONE;
  const margin = isNumber(u95) ? ` ± ${fixed(degreesApart(u95))}` : "";
  return `${signed(degreesApart(kelvin))}${margin} ${symbol()}`;
}

/** A device's sentence, with its temperatures in the chosen unit. */
export function inUnit(sentence) {
  const text = String(sentence ?? "");
  if (unit() === "C") return text;
  const quantities = /(-?\d+(?:\.\d+)?)(?: (to|±) (-?\d+(?:\.\d+)?))? (°C|K\b)/g;
  return text.replace(quantities, (_, first, joint, second, given) => {
    const convert = given === "K" ? degreesApart : degrees;
    const rest = joint && ` ${joint} ${fixed((joint === "±" ? degreesApart : convert)(+second))}`;
    return `${fixed(convert(+first))}${rest ?? ""} °F`;
  });
}

export function clock(time, withSeconds = true) {
  return new Date(time).toLocaleTimeString([], { timeStyle: withSeconds ? "medium" : "short" });
}

export function dated(time, timeStyle = "medium") {
  return new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle });
}

/** The time alone if it is today's. */
export function moment(time) {
  return new Date(time).toDateString() === new Date().toDateString() ? clock(time) : dated(time);
}

export function duration(seconds) {
  if (!isNumber(seconds)) return NONE;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 2) return `${Math.floor(seconds)} s`;
  if (minutes < 120) return `${minutes} min`;
  if (minutes < 2880) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return `${Math.floor(minutes / 1440)} days`;
}

/** A line of the API's, as a sentence. */
export function sentence(text) {
  const line = String(text);
  return line
    .replace(/^[a-z]+(?=[ :,])/, (word) => word[0].toUpperCase() + word.slice(1))
    .replace(/(?<![.?])$/, ".");
}
