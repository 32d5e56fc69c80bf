// Runs React's hooks in a mounted component, in a simulated page.
import { setTimeout } from "node:timers/promises";
import { createElement } from "react";
import "./page.js";

/**
 * Mounts a component that calls `useAction`, and then runs the function that this gives, as a click would.
 * @param {() => () => void} useAction
 * @param {(component: () => null) => any} [around]
 */
export async function act(useAction, around = createElement) {
  const { createRoot } = await import("react-dom/client");
  let action;
  function Component() {
    action = useAction();
    return null;
  }
  createRoot(globalThis.document.createElement("div")).render(around(Component));
  while (!action) await setTimeout(20);
  await setTimeout(50);
  action();
}
