// The image on its canvas: zoom, pan and dynamic range, by mouse, touch and keyboard.

import { byId } from "./dom.js";
import { coloured, decoded, frame, painting, plot } from "./plot.js";

const MAX_ZOOM = 64;
const STEP = 1.5;
const canvas = byId("image");
const slider = byId("dynamic-range");
const fingers = new Map();
let image = null;
let bitmap, zoom, centre;

// `view` is null to show nothing.
export function display(view, id) {
  image = view && decoded(view);
  byId("view").disabled = !image;
  if (!image) return canvas.removeAttribute("data-shows");
  canvas.dataset.shows = id;
  slider.value = image.dynamic_range_db;
  [zoom, centre] = [1, middle()];
  recolour();
}

const middle = () => [image.x, image.y].map(([low, high]) => (low + high) / 2);

// How much of each axis a pixel covers. Where both are in metres, the target keeps its shape.
function scales() {
  const { width, height } = frame(canvas);
  const fitting = [(image.x[1] - image.x[0]) / width, (image.y[1] - image.y[0]) / height];
  const both = Math.max(...fitting.map(Math.abs));
  return fitting.map((own) => (image.to_scale ? Math.sign(own) * both : own) / zoom);
}

function placeOf({ offsetX, offsetY }) {
  const { left, top, width, height } = frame(canvas);
  const pixels = [offsetX - left - width / 2, top + height / 2 - offsetY];
  return scales().map((scale, axis) => centre[axis] + pixels[axis] * scale);
}

function draw() {
  if (!image) return;
  const { width, height } = frame(canvas);
  centre = [image.x, image.y].map((span, axis) =>
    clamp(centre[axis], Math.min(...span), Math.max(...span)),
  );
  const [x, y] = scales().map((scale, axis) =>
    [-0.5, 0.5].map((side) => centre[axis] + side * scale * [width, height][axis]),
  );
  plot(canvas, { x, y, xLabel: "Range (m)", yLabel: image.row_label }, painting(bitmap, image));
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function recolour() {
  byId("dynamic-range-text").textContent = `${slider.value} dB`;
  bitmap = coloured(image, slider.valueAsNumber);
  draw();
}

function zoomBy(factor, about = centre) {
  const before = zoom;
  zoom = clamp(zoom * factor, 1, MAX_ZOOM);
  centre = centre.map((value, axis) => about[axis] + ((value - about[axis]) * before) / zoom);
  draw();
}

function panBy(...pixels) {
  centre = scales().map((scale, axis) => centre[axis] + pixels[axis] * scale);
  draw();
}

function fit() {
  [zoom, centre] = [1, middle()];
  draw();
}

function readOut(event) {
  const [x, y] = placeOf(event);
  const index = (value, [low, high], count) => Math.floor(((value - low) / (high - low)) * count);
  const [column, row] = [index(x, image.x, image.columns), index(y, image.y, image.rows)];
  const level =
    column >= 0 && column < image.columns ? image.levels[row * image.columns + column] : undefined;
  const power = level === undefined ? "" : `, ${(-level * image.step_db).toFixed(1)} dB`;
  byId("readout").textContent =
    `${x.toFixed(2)} m, ${y.toFixed(2)} ${image.to_scale ? "m" : "Hz"}${power}`;
}

const KEYS = {
  "+": () => zoomBy(STEP),
  "=": () => zoomBy(STEP),
  "-": () => zoomBy(1 / STEP),
  0: fit,
  ArrowLeft: () => panBy(-40, 0),
  ArrowRight: () => panBy(40, 0),
  ArrowUp: () => panBy(0, 40),
  ArrowDown: () => panBy(0, -40),
};

byId("zoom-in").onclick = KEYS["+"];
byId("zoom-out").onclick = KEYS["-"];
byId("zoom-fit").onclick = fit;
slider.oninput = recolour;
new ResizeObserver(draw).observe(canvas);

canvas.onkeydown = (event) => {
  if (!(event.key in KEYS) || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  KEYS[event.key]();
};
canvas.onwheel = (event) => {
  event.preventDefault();
  zoomBy(STEP ** clamp(-event.deltaY / 100, -1, 1), placeOf(event));
};
canvas.onpointerdown = (event) => {
  canvas.setPointerCapture(event.pointerId);
  fingers.set(event.pointerId, event);
};
canvas.onpointerup = canvas.onpointercancel = (event) => fingers.delete(event.pointerId);
canvas.onpointerleave = () => byId("readout").replaceChildren();
canvas.onpointermove = (event) => {
  if (!image) return;
  const before = fingers.get(event.pointerId);
  if (before) {
    fingers.set(event.pointerId, event);
    const other = [...fingers.values()].find((finger) => finger !== event);
    const apart = (finger) => Math.hypot(finger.x - other.x, finger.y - other.y) || 1;
    if (other) zoomBy(apart(event) / apart(before), placeOf(other));
    else panBy(before.x - event.x, event.y - before.y);
  }
  readOut(event);
};
