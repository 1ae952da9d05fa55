// The chosen recording's images: which one shows, its figures and downloads, and making another.

import { at, follow, get, post } from "./api.js";
import { byId, element, fillTable, setText } from "./dom.js";
import { clearMessages, say } from "./messages.js";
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
  versions.replaceChildren(
    ...chosen.images.map((id, index) => new Option(`${index + 1} of ${count}`, id)),
  );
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
  const cautions = [ENDINGS[recording.ending], recording.message, ...recording.warnings];
  const remarks = [
    ...cautions.filter(Boolean).map((text) => element("li", { className: "caution" }, text)),
    ...(view?.notes ?? []).map((text) => element("li", {}, text)),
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
