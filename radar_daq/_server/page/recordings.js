// The list of recordings, a page at a time.

import { at, get } from "./api.js";
import { byId, element } from "./dom.js";
import { showRecording } from "./images.js";
import { quantity } from "./units.js";
import { verdictTag } from "./verdicts.js";

const PAGE = 8;
const list = byId("recordings");
let offset = 0;
let chosen = null;
let latestRequest = 0;
let listed, shown;

// With an id, that recording is chosen too. Nothing is redrawn unless it has changed.
export async function refreshRecordings(id) {
  if (id) [chosen, offset] = [id, 0];
  const request = ++latestRequest;
  const page = await get(`recordings?offset=${offset}&limit=${PAGE}`);
  if (request < latestRequest && !id) return;
  chosen ??= page.items[0]?.id;
  if (listed !== (listed = JSON.stringify([page, chosen]))) render(page);
  const recording =
    page.items.find((each) => each.id === chosen) ??
    (chosen && (await get(at("recordings", chosen)).catch(() => null)));
  if (recording?.id === chosen && recording && shown !== (shown = JSON.stringify(recording))) {
    await showRecording(recording);
  }
}

function render({ items, total }) {
  const focused = list.contains(document.activeElement) && document.activeElement.value;
  const buttons = items.map(button);
  list.replaceChildren(...buttons.map((each) => element("li", {}, each)));
  buttons.find((each) => each.value === focused)?.focus({ preventScroll: true });
  const part = total > PAGE ? `${offset + 1} to ${offset + items.length} of ` : "";
  byId("count").textContent = total ? `${part}${total}` : "None yet";
  byId("pages").hidden = total <= PAGE && !offset;
  byId("newer").disabled = !offset;
  byId("older").disabled = offset + PAGE >= total;
}

function button({ id, started_utc: started, pulses, size_bytes: bytes, notes, ending, verdicts }) {
  const when = new Date(started).toLocaleString([], { dateStyle: "medium", timeStyle: "medium" });
  const name = id.replace(/^\d{8}-\d{6}(-\d+$|-)?/, "").replaceAll("~", " / ");
  const size = `${pulses} pulses, ${quantity("_bytes", bytes)} `;
  const onclick = () => {
    chosen = id;
    return refreshRecordings();
  };
  return element(
    "button",
    { value: id, ariaCurrent: id === chosen, onclick },
    element("strong", {}, when),
    name && element("span", {}, name),
    element(
      "span",
      { className: "faint" },
      size,
      ending !== "complete" && element("span", { className: "tag caution" }, ending),
      verdictTag(verdicts.at(-1)),
    ),
    notes && element("span", { className: "notes" }, notes),
  );
}

function turn(pages) {
  offset = Math.max(offset + pages * PAGE, 0);
  return refreshRecordings();
}

byId("newer").onclick = () => turn(-1);
byId("older").onclick = () => turn(1);
