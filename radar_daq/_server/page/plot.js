// Drawing on a canvas: axes, and decibels as colours.

const MARGIN = { left: 56, right: 18, top: 8, bottom: 36 };
// Black through purple and orange to pale yellow, evenly rising in lightness.
const STOPS = [
  [0, 0, 4],
  [50, 12, 92],
  [120, 28, 108],
  [188, 55, 84],
  [237, 105, 37],
  [251, 181, 26],
  [252, 255, 164],
];

// A raster of the API, with its levels as bytes and the outer edges of its pixels.
export function decoded(raster) {
  const text = atob(raster.levels);
  const levels = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  const edges = ([first, last], count) => {
    const half = count > 1 ? (last - first) / (count - 1) / 2 : 0.05;
    return [first - half, last + half];
  };
  return {
    ...raster,
    levels,
    x: edges(raster.range_m, raster.columns),
    y: edges(raster.row_span, raster.rows),
  };
}

export function coloured({ levels, rows, columns, step_db }, dynamicRangeDb) {
  const palette = new Uint8ClampedArray(4 * 256);
  for (let level = 0; level < 256; level++) {
    const place = Math.max(1 - (level * step_db) / dynamicRangeDb, 0) * (STOPS.length - 1);
    const low = Math.min(Math.floor(place), STOPS.length - 2);
    const mix = (value, index) => value + (STOPS[low + 1][index] - value) * (place - low);
    palette.set([...STOPS[low].map(mix), 255], 4 * level);
  }
  const colours = new Uint32Array(palette.buffer);
  const pixels = new Uint32Array(levels).map((level) => colours[level]);
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  canvas
    .getContext("2d")
    .putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), columns), 0, 0);
  return canvas;
}

// The part of a canvas inside its axes, in CSS pixels.
export function frame(canvas) {
  return {
    left: MARGIN.left,
    top: MARGIN.top,
    width: canvas.clientWidth - MARGIN.left - MARGIN.right,
    height: canvas.clientHeight - MARGIN.top - MARGIN.bottom,
  };
}

// Axes over the spans `x` and `y`. `paint(context, toX, toY)` fills them.
export function plot(canvas, { x, y, xLabel, yLabel }, paint) {
  const { left, top, width, height } = frame(canvas);
  const toX = (value) => left + ((value - x[0]) / (x[1] - x[0])) * width;
  const toY = (value) => top + ((y[1] - value) / (y[1] - y[0])) * height;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);

  context.save();
  context.rect(left, top, width, height);
  context.clip();
  context.fill();
  paint(context, toX, toY);
  context.restore();

  context.font = "11px system-ui, sans-serif";
  context.fillStyle = getComputedStyle(canvas).color;
  context.strokeStyle = "#454d5a";
  context.strokeRect(left, top, width, height);
  context.textBaseline = "middle";
  context.textAlign = "right";
  for (const tick of ticks(y, height / 26)) {
    context.fillRect(left - 4, toY(tick), 4, 1);
    context.fillText(tick, left - 7, toY(tick));
  }
  context.textAlign = "center";
  for (const tick of ticks(x, width / 55)) {
    context.fillRect(toX(tick), top + height, 1, 4);
    context.fillText(tick, toX(tick), top + height + 12);
  }
  context.fillText(xLabel, left + width / 2, top + height + 26);
  context.rotate(-Math.PI / 2);
  context.fillText(yLabel, -top - height / 2, 11);
}

// A `paint` that puts a raster's colours in their place.
export const painting =
  (bitmap, { x, y, rows, columns }) =>
  (context, toX, toY) => {
    const [left, bottom] = [toX(x[0]), toY(y[0])];
    context.transform(
      (toX(x[1]) - left) / columns,
      0,
      0,
      (toY(y[1]) - bottom) / rows,
      left,
      bottom,
    );
    context.imageSmoothingQuality = "high";
    context.drawImage(bitmap, 0, 0);
  };

function ticks(span, most) {
  const [low, high] = [Math.min(...span), Math.max(...span)];
  const least = (high - low) / Math.max(most, 2);
  const step = [1, 2, 5, 10]
    .map((n) => n * 10 ** Math.floor(Math.log10(least)))
    .find((n) => n >= least);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(10)));
}
