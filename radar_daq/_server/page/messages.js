// Errors and warnings, in words. They stay until dismissed, or until the next job starts.

import { byId, element } from "./dom.js";

const MAX_MESSAGES = 3;
const GOOD_NEWS_MS = 4000;
const shown = byId("messages");

// `kind` is "problem", "caution" or "good".
export function say(kind, text) {
  if ([...shown.querySelectorAll("p")].some((each) => each.textContent === text)) return;
  const dismiss = element("button", { className: "quiet" }, "Dismiss");
  const message = element("div", { className: kind }, element("p", {}, text), dismiss);
  dismiss.onclick = () => message.remove();
  if (kind === "good") setTimeout(dismiss.onclick, GOOD_NEWS_MS);
  shown.append(message);
  if (shown.children.length > MAX_MESSAGES) shown.firstChild.remove();
}

export const clearMessages = () => shown.replaceChildren();

addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  say("problem", event.reason.message);
});
