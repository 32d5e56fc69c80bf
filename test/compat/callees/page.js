// A simulated page. Packages look for it as they load, so `lost-errors.js` imports this before a case that does.
import { JSDOM } from "jsdom";

if (!("window" in globalThis)) {
  const { window } = new JSDOM("", { url: "http://127.0.0.1/", pretendToBeVisual: true });
  window.scrollTo = () => undefined;
  const names =
    "window navigator self document history scrollTo addEventListener FormData Element HTMLElement SVGElement";
  for (const name of names.split(" "))
    if (name === "FormData" || !(name in globalThis)) globalThis[name] = window[name];
}
