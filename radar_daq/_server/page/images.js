// The chosen recording's images: which one shows, its figures and downloads, and making another.

import { at, follow, get, post } from "./api.js";
import { byId, element, fillTable, setText } from "./dom.js";
import { clearMessages, say } from "./messages.js";
import { verdictTag } from "./verdicts.js";
import { display } from "./viewer.js";

const STAGES = { align: "Alignment", autofocus: "Autofocus", former: "Former", window: "Window" };
// By recipe key: its label, and the words for true and for false.
const CLEANING = {
  remove_clutter: ["Clutter", "remove", "keep"],
  remove_interference: ["Interference", "remove", "keep"],
  estimate_missing: ["Missing samples", "estimate", "keep"],
  correct_sweep: ["Sweep", "correct", "keep"],
  separate_targets: ["Several targets", "separate", "take as one"],
};
const ENDINGS = {
  stopped: "This capture was stopped early.",
  interrupted: "This capture was interrupted. The pulses that it had saved are here.",
};
const versions = byId("versions");
const targets = byId("targets");
const awaited = new Map(); // by image job, its recording's id
let recording = null;
let latestRequest = 0;
let onMade;

// `refresh` is called when an image has been made.
export function buildMethods(methods, refresh) {
  onMade = refresh;
  const choice = (name, label, options) =>
    element("label", {}, label, element("select", { name }, new Option("default", ""), ...options));
  const option = (text, value = text) => new Option(text, JSON.stringify(value));
  const stage = ([name, label]) => choice(name, label, methods[name].map((each) => option(each)));
  const step = ([name, [label, on, off]]) =>
    choice(name, label, [option(on, true), option(off, false)]);
  byId("methods").replaceChildren(...Object.entries(STAGES).map(stage));
  byId("cleaning").replaceChildren(...Object.entries(CLEANING).map(step));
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
    const query = `whole=${byId("whole").checked}&uncleaned=${byId("uncleaned").checked}`;
    if (id) view = await get(`${at("images", id, "view")}?${query}`);
  } finally {
    // Also after an error, so that the previous image is not shown under this recording's name.
    if (request === latestRequest) describe(view, id);
  }
}

function describe(view, id) {
  display(view, id);
  listTargets(view);
  byId("uncleaned-choice").hidden = !view?.cleaned;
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

function listTargets(view) {
  const found = view?.targets ?? [];
  const option = ({ range_m: range }, index) =>
    new Option(`Target ${index + 1} of ${found.length}, ${range.toFixed(0)} m`, index + 1);
  targets.replaceChildren(...found.map(option));
  targets.value = view?.target;
  targets.hidden = found.length < 2;
}

// Show another target by the recipe of the image on show: an image that is there, or a new one.
async function showTarget() {
  const [{ id, images }, shown, target] = [recording, versions.value, Number(targets.value)];
  const recipeOf = async (image) => (await get(at("images", image)).catch(() => ({}))).recipe;
  const recipes = await Promise.all(images.map(recipeOf));
  if (versions.value !== shown) return;
  const wanted = JSON.stringify({ ...recipes[images.indexOf(shown)], target });
  const made = images.findLast((_, index) => JSON.stringify(recipes[index]) === wanted);
  try {
    if (made) versions.value = made;
    else await awaitImage(await post(at("recordings", id, "images"), { recipe: shown, target }), id);
  } finally {
    // Also after a failure, so that the list names the target that is on show.
    await showImage();
  }
}

function showWait() {
  const busy = [...awaited.values()].includes(recording?.id);
  byId("make-image").ariaDisabled = targets.disabled = busy;
  byId("image-empty").hidden = Boolean(versions.value) && !busy;
  byId("image-empty").classList.toggle("veil", Boolean(versions.value));
  setText(byId("image-empty"), busy ? "Focusing…" : "This recording has no image yet.");
}

versions.onchange = byId("whole").onchange = byId("uncleaned").onchange = showImage;
targets.onchange = showTarget;
byId("make-image").onclick = async () => {
  if (byId("make-image").ariaDisabled === "true") return;
  clearMessages();
  const { id } = recording;
  const selects = document.querySelectorAll("#methods select, #cleaning select");
  const chosen = [...selects].filter(({ value }) => value);
  const recipe = Object.fromEntries(chosen.map(({ name, value }) => [name, JSON.parse(value)]));
  if (!targets.hidden && recipe.separate_targets !== false) recipe.target = Number(targets.value);
  await awaitImage(await post(at("recordings", id, "images"), recipe), id);
};
