// The RF indicator and the stop button.

import { post } from "./api.js";
import { byId, setText } from "./dom.js";
import { say } from "./messages.js";

const TRANSMITTING = ["acquisition", "preview", "calibration", "campaign"];

// `status` is null where the server does not answer.
export function showRf(status) {
  const [state, detail] = rfState(status);
  const words = state === "off" ? "RF off" : `RF ${state.toUpperCase()}`;
  byId("bar").dataset.rf = state;
  setText(byId("rf-state"), words);
  setText(byId("rf-detail"), detail);
  document.title = `${words} · radar-daq`;
}

function rfState(status) {
  if (!status) return ["unknown", "The server does not answer. Treat RF as on."];
  const { rf_on: on, job } = status;
  if (on === null) return ["unknown", "The generator does not answer. Treat RF as on."];
  // A preview switches RF several times a second, so show it as on throughout.
  if (on || job?.kind === "preview") return ["on", "Transmitting. Keep clear of the antenna."];
  if (TRANSMITTING.includes(job?.kind) && !job.prompt) {
    return ["armed", "It can come on at any moment. Keep clear."];
  }
  return ["off", "Confirmed by the generator"];
}

export function onStop(beforeStop) {
  async function stop() {
    beforeStop();
    try {
      await post("stop");
    } catch (error) {
      const remedy = error.status === 503 ? "" : " Switch RF off at the generator's front panel.";
      say("problem", error.message + remedy);
    }
  }
  byId("stop").onclick = stop;
  addEventListener("keydown", (event) => {
    if (event.key === "Escape" && !event.repeat && !byId("sign-in").open) stop();
  });
}
