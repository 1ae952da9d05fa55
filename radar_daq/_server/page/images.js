// The chosen recording's images: which one shows, its figures and downloads, and making another.

import { at, follow, get, post } from "./api.js";
import { byId, element, fillTable, setText } from "./dom.js";
import { clearMessages, say } from "./messages.js";
import { verdictTag } from "./verdicts.js";
import { display } from "./viewer.js";

const STAGES = { align: "Alignment", autofocus: "Autofocus", former: "Former", window: "Window" };
const ENDINGS = {
  stopped: "This capture was stopped early.",
  interrupted: "This capture was interrupted. The pulses that it had saved are here.",
};
const versions = byId("versions");
const awaited = new Map(); // by image job, its recording's id
let recording = null;
let latestRequest = 0;
let onMade;

// `refresh` is called when an image has been made.
export function buildMethods(methods, refresh) {
  onMade = refresh;
  const choice = ([name, label]) => {
    const options = methods[name].map((method) => new Option(method));
    return element(
      "label",
      {},
      label,
      element("select", { name }, new Option("default", ""), ...options),
    );
  };
  byId("methods").replaceChildren(...Object.entries(STAGES).map(choice));
}

// Show a recording's newest image.
export function showRecording(chosen) {
  recording = chosen;
  const count = chosen.images.length;
  const doubt = (index) => (chosen.verdicts[index] === "doubtful" ? ", doubtful" : "");
  const label = (index) => `${index + 1} of ${count}${doubt(index)}`;
  versions.replaceChildren(...chosen.images.map((id, index) => new Option(label(index), id)));
  versions.selectedIndex = count - 1;
  versions.hidden = count < 2;
  byId("image-name").textContent = chosen.id;
  byId("reprocess").disabled = ["recording", "unreadable"].includes(chosen.ending);
  return showImage();
}

export async function awaitImage(job, recordingId) {
  awaited.set(job.id, recordingId);
  showWait();
  const { state, error } = await follow(job).finally(() => awaited.delete(job.id));
  if (state === "failed") say("problem", error);
  if (state === "done") await onMade();
  showWait();
}

async function showImage() {
  const [id, request] = [versions.value, ++latestRequest];
  const link = (text, ...path) => element("a", { href: `/api/${at(...path)}`, download: "" }, text);
  byId("downloads").replaceChildren(
    ...(id
      ? [link("Picture", "images", id, "picture"), link("Image file", "images", id, "file")]
      : []),
    link("Recording", "recordings", recording.id, "file"),
  );
  let view = null;
  try {
    if (id) view = await get(`${at("images", id, "view")}?whole=${byId("whole").checked}`);
  } finally {
    // Also after an error, so that the previous image is not shown under this recording's name.
    if (request === latestRequest) describe(view, id);
  }
}

function describe(view, id) {
  display(view, id);
  fillTable(byId("figures"), Object.entries(view?.figures ?? {}));
  const [tag, reasons] = [verdictTag(view?.verdict), view?.verdict_reasons ?? []];
  byId("verdict").replaceChildren(tag ?? "");
  byId("reasons").replaceChildren(...reasons.map((text) => element("li", {}, text)));
  byId("reasons").dataset.verdict = view?.verdict ?? "";
  const outside = view?.outside_db?.toFixed(0);
  byId("outside").textContent = outside
    ? `Echo of up to ${outside} dB lies outside this view: tick Whole scene.`
    : "";
  const notes = (view?.notes ?? []).filter((text) => !reasons.includes(text));
  const cautions = [ENDINGS[recording.ending], recording.message, ...recording.warnings];
  const remarks = [
    ...cautions.filter(Boolean).map((text) => element("li", { className: "caution" }, text)),
    ...notes.map((text) => element("li", {}, text)),
  ];
  byId("remarks").replaceChildren(...remarks);
  byId("no-target").hidden = view?.target_found ?? true;
  showWait();
}

function showWait() {
  const busy = [...awaited.values()].includes(recording?.id);
  byId("make-image").ariaDisabled = busy;
  byId("image-empty").hidden = Boolean(versions.value) && !busy;
  byId("image-empty").classList.toggle("veil", Boolean(versions.value));
  setText(byId("image-empty"), busy ? "Focusing…" : "This recording has no image yet.");
}

versions.onchange = byId("whole").onchange = showImage;
byId("make-image").onclick = async () => {
  if (byId("make-image").ariaDisabled === "true") return;
  clearMessages();
  const { id } = recording;
  const chosen = [...byId("methods").querySelectorAll("select")].filter((select) => select.value);
  const recipe = Object.fromEntries(chosen.map((select) => [select.name, select.value]));
  await awaitImage(await post(at("recordings", id, "images"), recipe), id);
};
