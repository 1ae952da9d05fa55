// Starting jobs on the bench, and showing the progress of the one that holds it.

import { at, follow, post } from "./api.js";
import { byId, setText } from "./dom.js";
import { refreshEchoes } from "./echoes.js";
import { awaitImage } from "./images.js";
import { clearMessages, say } from "./messages.js";
import { refreshRecordings } from "./recordings.js";
import { pointing, settings } from "./settings.js";
import { mayOverwrite } from "./unsaved.js";

const PREVIEW_S = 120;
const ENDINGS = { done: "Done", failed: "Failed", cancelled: "Stopped" };
const seen = new Set();
let current = null; // the job that holds the bench, and the promise of its end
let starting = false;
let stops = 0;

const previewing = () => current?.job.kind === "preview";
const preview = (chosen) => start("previews", { settings: chosen, duration_s: PREVIEW_S });

byId("capture").onclick = () =>
  start("acquisitions", { settings: settings(), notes: byId("notes").value, image: true });
byId("preview").onclick = () => (previewing() ? endPreview() : preview(settings()));
byId("check").onclick = () => start("checks", { settings: settings() });
byId("point").onclick = () => start("positioner", pointing());
byId("fetch").onclick = () => start("fetches");
byId("proceed").onclick = () => post(at("jobs", current.job.id, "proceed"));

// On Apply. A preview that is being stopped is not started again.
export const restartPreview = (chosen) => previewing() && !current.stopped && preview(chosen);

// Called on Stop: cancel any job that this page is about to start.
export function abandonStart() {
  stops++;
  if (current) current.stopped = true;
}

// Follow a job, which may also be one that a script or another browser started.
export function adopt(job) {
  if (!job || seen.has(job.id)) return;
  seen.add(job.id);
  const entry = { job, stopped: false };
  current = entry;
  entry.ended = follow(job, (now) => current === entry && show((entry.job = now))).finally(() => {
    if (current === entry) show((current = null));
  });
  entry.ended.then(showOutcome);
}

async function start(route, request) {
  if (starting || (current && !previewing())) return;
  if (!["fetches", "positioner"].includes(route) && !mayOverwrite()) return;
  const stopsBefore = stops;
  starting = true;
  clearMessages();
  try {
    if (previewing()) await endPreview();
    if (stops !== stopsBefore) return;
    const job = await post(route, request);
    // Stop may have reached the server before this job did.
    if (stops !== stopsBefore) await post(at("jobs", job.id, "cancel"));
    adopt(job);
  } finally {
    starting = false;
  }
}

async function endPreview() {
  const { job, ended } = current;
  current.stopped = true;
  await post(at("jobs", job.id, "cancel"));
  await ended;
}

function show(job) {
  const busy = Boolean(job) && job.kind !== "preview";
  // Not `disabled`, which would take the keyboard's focus away.
  for (const id of ["capture", "preview", "check", "point"]) byId(id).ariaDisabled = busy;
  byId("preview").ariaPressed = job?.kind === "preview";
  byId("prompt").hidden = !job?.prompt;
  setText(byId("prompt-text"), job?.prompt ?? "");
  const { task = "Setting up", done, total } = job?.progress ?? {};
  byId("progress").value = total ? done / total : 0;
  if (!job) return;
  const place = job.overall ? `Capture ${job.overall.done + 1} of ${job.overall.total}: ` : "";
  setText(byId("task"), place + (job.prompt ? "Waiting for you" : `${task}…`));
  if (job.progress && job.kind !== "check" && job.kind !== "pointing") refreshEchoes();
}

async function showOutcome({ kind, state, result, error, warnings }) {
  const saved = result?.pulses ? `: ${result.pulses} pulses saved` : "";
  if (!current)
    setText(byId("task"), kind === "preview" && !error ? "Idle" : ENDINGS[state] + saved);
  for (const text of [...warnings, ...(result?.warnings ?? [])]) say("caution", text);
  if (error) say(state === "failed" ? "problem" : "caution", error);
  for (const text of result?.problems ?? []) say("problem", text);
  if (result?.ready) say("good", "The bench is ready.");
  refreshEchoes();
  await refreshRecordings(result?.recording);
  if (result?.image_job)
    await awaitImage({ id: result.image_job, state: "queued" }, result.recording);
}
