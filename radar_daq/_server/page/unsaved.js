// Pulses that are only in the digitizer: a download after Stop, or one that was never finished.

import { at, post } from "./api.js";
import { byId, setText } from "./dom.js";

let saving = null; // the stopped job that is still saving its pulses
let unfetched = null;

// `status` is null where the server does not answer.
export function showUnsaved(status) {
  saving = status?.job?.stopping && status.job.kind !== "preview" ? status.job : null;
  unfetched = status?.unfetched;
  const waiting = saving?.unsaved
    ? `Stopped. Saving the last ${saving.unsaved} pulses.`
    : "Stopping. Any captured pulses are saved.";
  byId("unsaved").hidden = !saving && !unfetched;
  byId("abandon").hidden = !saving;
  byId("fetch").hidden = !unfetched;
  setText(byId("unsaved-text"), saving ? waiting : (unfetched ?? ""));
}

export const mayOverwrite = () => !unfetched || confirm(`${unfetched}\n\nOverwrite it?`);

byId("abandon").onclick = () => {
  if (!saving) return;
  const { id, unsaved } = saving;
  const question = `Leave ${unsaved || "any captured"} pulses in the digitizer, unsaved?`;
  if (confirm(`${question} They can be fetched until the next job overwrites them.`))
    // The download may have ended while the question was shown.
    post(at("jobs", id, "abandon")).catch((error) => error.status === 409 || Promise.reject(error));
};
