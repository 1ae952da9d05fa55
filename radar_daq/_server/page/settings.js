// The settings of the next capture, and what they will resolve and record.

import { post } from "./api.js";
import { byId, element, fillTable, setText } from "./dom.js";
import { quantity } from "./units.js";

const WAVEFORMS = { lfmcw: "LFMCW", pulsed: "Pulsed", stepped: "Stepped" };
const LABELS = {
  "waveform.carrier_hz": "Carrier",
  "waveform.bandwidth_hz": "Bandwidth",
  "waveform.start_hz": "First frequency",
  "waveform.step_hz": "Frequency step",
  "waveform.steps": "Steps",
  "waveform.step_rate_hz": "Step rate",
  "waveform.prf_hz": "PRF",
  "capture.pulses": "Pulses",
  "capture.near_m": "Range from",
  "capture.far_m": "Range to",
  "generator.power_dbm": "Power",
  "digitizer.range_v": "ADC range",
  "waveform.settling_s": "Settling time",
  "waveform.pulse_s": "Pulse length",
  "positioner.azimuth_deg": "Azimuth",
  "positioner.elevation_deg": "Elevation",
  "scan.start_deg": "Scan from",
  "scan.stop_deg": "Scan to",
  "scan.step_deg": "Scan step",
};
const FIGURES = {
  range_resolution_m: "Range resolution",
  cross_range_resolution_m: "Cross-range resolution",
  doppler_resolution_hz: "Doppler resolution",
  speed_span_m_s: "Span of speeds",
  duration_s: "Time on target",
  data_bytes: "Data size",
};
const TYPING_MS = 300;
const fields = byId("settings");
let typing;
let latestRequest = 0;

// Typing changes only the forecast. `onApplied` gets the settings as they stood at Apply or Enter,
// if they pass the server's checks.
export function buildSettings(setup, onApplied) {
  const field = ([key, label]) => {
    const value = setup.settings[key];
    const defaultValue = value === null ? "" : quantity(key, value, 12);
    const input = element("input", { type: "text", name: key, defaultValue, spellcheck: false });
    if (value === null) input.placeholder = "as it stands";
    input.autocapitalize = input.autocomplete = "off";
    const ceiling = key === "generator.power_dbm" ? ` ≤ ${setup.max_power_dbm} dBm` : "";
    return element("label", {}, label + ceiling, input);
  };
  fields.replaceChildren(
    ...Object.entries(LABELS)
      .filter(([key]) => key in setup.settings)
      .map(field),
  );
  byId("waveform").textContent = WAVEFORMS[setup.waveform] ?? setup.waveform;
  byId("point").hidden = !("positioner.azimuth_deg" in setup.settings);
  fields.oninput = () => {
    clearTimeout(typing);
    typing = setTimeout(forecast, TYPING_MS);
  };
  byId("apply").onclick = async () => {
    const confirmed = settings();
    clearTimeout(typing);
    if (await forecast()) onApplied(confirmed);
  };
  fields.onkeydown = (event) => {
    if (event.key === "Enter" && !event.repeat && !event.isComposing) byId("apply").onclick();
  };
  const bands = setup.permitted_bands_hz?.map((edges) => band(...edges));
  setText(byId("permitted"), bands ? `Permitted: ${bands.join(", ") || "no band"}` : "");
  byId("reset").onclick = () => {
    for (const input of inputs()) input.value = input.defaultValue;
    fields.oninput();
  };
  return forecast();
}

// What the server has set the transmitter to, whoever asked for it.
export function showOnAir(status) {
  const { on_air: onAir, job } = status ?? {};
  const transmits = onAir && job?.kind !== "check";
  byId("on-air").hidden = !transmits && job?.kind !== "preview";
  byId("apply").hidden = job?.kind !== "preview";
  const what = transmits && `${band(onAir.low_hz, onAir.high_hz)} at ${onAir.power_dbm} dBm`;
  setText(byId("on-air-text"), what ? `On air: ${what}` : "Setting up");
}

// Only what differs from the configuration.
export function settings() {
  return Object.fromEntries(
    inputs()
      .filter(isChanged)
      .map((input) => [input.name, valueOf(input)]),
  );
}

export function pointing() {
  const angles = inputs().filter((input) => input.name.startsWith("positioner.") && input.value);
  return Object.fromEntries(angles.map((input) => [input.name.split(".")[1], valueOf(input)]));
}

const band = (...edges) => edges.map((edge) => quantity("_hz", edge, 5)).join(" to ");
const inputs = () => [...fields.querySelectorAll("input")];
const isChanged = (input) => input.value.trim() !== input.defaultValue;
const valueOf = ({ value }) => (/^\s*\d{1,15}\s*$/.test(value) ? Number(value) : value);

async function forecast() {
  const request = ++latestRequest;
  for (const input of inputs()) input.classList.toggle("changed", isChanged(input));
  byId("reset").hidden = !inputs().some(isChanged);
  const {
    figures = {},
    warnings,
    error,
  } = await post("forecast", { settings: settings() }).catch((error) => ({ error }));
  if (request !== latestRequest) return false;
  const problem = byId("settings-problem");
  problem.className = error ? "problem" : "caution";
  setText(
    problem,
    error ? error.message.replace(/^(Settings|Changed configuration):/, "") : warnings.join(" "),
  );
  const known = Object.entries(FIGURES).filter(([key]) => key in figures);
  fillTable(
    byId("forecast"),
    known.map(([key, label]) => [label, quantity(key, figures[key])]),
  );
  return !error;
}
