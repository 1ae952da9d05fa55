// The bench panel: which instruments answer, the positioner's angles, and the free disk space.

import { byId, element } from "./dom.js";
import { quantity } from "./units.js";

const ROLES = {
  generator: "Generator",
  awg: "AWG",
  digitizer: "Digitizer",
  positioner: "Positioner",
};
const LOW_DISK_BYTES = 1e9;
const list = byId("instruments");
let shown;

// `status` is null where the server does not answer.
export function showBench(status) {
  const rows = status ? rowsOf(status) : [["unknown", "Server", "No answer"]];
  if (shown === (shown = JSON.stringify(rows))) return;
  if (status) byId("simulated").hidden = !status.simulated;
  const item = ([className, name, text]) =>
    element(
      "li",
      { className },
      element("span", {}, name),
      element("span", { className: className || "faint" }, text),
    );
  list.replaceChildren(...rows.map(item));
}

function rowsOf({ instruments, position, free_disk_bytes: free }) {
  const rows = Object.entries(instruments).map(([role, { identity, problem }]) =>
    identity ? ["", ROLES[role], identity.model] : ["problem", ROLES[role], problem],
  );
  if (position) {
    const angles = Object.values(position).filter((angle) => angle !== null);
    rows.push(["", "Pointing", angles.map((angle) => `${angle.toFixed(1)}°`).join(", ")]);
  }
  const disk = free === null ? "The data folder has gone" : `${quantity("_bytes", free)} free`;
  return [...rows, [free < LOW_DISK_BYTES ? "problem" : "", "Disk", disk]];
}
