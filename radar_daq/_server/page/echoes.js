// The live displays: the latest range profile, range against time, and the ADC's level.

import { get } from "./api.js";
import { byId } from "./dom.js";
import { coloured, decoded, painting, plot } from "./plot.js";

const WEAK = byId("adc").low;
let echoes = null;
let wanted = false;
let fetching = false;

new ResizeObserver(draw).observe(byId("echoes"));

export async function refreshEchoes() {
  wanted = true;
  if (fetching) return;
  fetching = true;
  while (wanted) {
    wanted = false;
    echoes = await get("echoes").then(
      (view) => view && decoded(view),
      () => echoes,
    );
    draw();
  }
  fetching = false;
}

function draw() {
  byId("echoes-empty").hidden = Boolean(echoes);
  if (!echoes) return showLevel({ adc_level: null });
  const { x, y, levels, columns, peak_db: peakDb, step_db: stepDb } = echoes;
  showLevel(echoes);

  const topDb = 10 * Math.ceil(peakDb / 10 + 0.1);
  const power = { x, y: [topDb - 60, topDb], xLabel: "Range (m)", yLabel: "Power (dB)" };
  plot(byId("profile"), power, (context, toX, toY) => {
    context.beginPath();
    levels.subarray(-columns).forEach((level, column) => {
      const rangeM = x[0] + ((column + 0.5) / columns) * (x[1] - x[0]);
      context.lineTo(toX(rangeM), toY(peakDb - level * stepDb));
    });
    context.strokeStyle = "#fbb51a";
    context.lineJoin = "round";
    context.stroke();
  });

  const history = { x, y, xLabel: "Range (m)", yLabel: echoes.row_label };
  plot(byId("waterfall"), history, painting(coloured(echoes, echoes.dynamic_range_db), echoes));
}

function showLevel({ adc_level: level, clipped }) {
  const [className, textContent] = levelVerdict(level, clipped);
  byId("adc").value = clipped ? 1 : level;
  Object.assign(byId("adc-text"), { className, textContent });
}

function levelVerdict(level, clipped) {
  if (level === null) return ["faint", ""];
  if (clipped) return ["problem", "Clipping: raise the ADC range"];
  if (level < WEAK) return ["caution", "Weak: lower the ADC range"];
  return ["faint", `${Math.round(100 * level)} %`];
}
