// Starts the page, and keeps it in step with the server.

import { get } from "./api.js";
import { showBench } from "./bench.js";
import { pause } from "./dom.js";
import { buildMethods } from "./images.js";
import { refreshRecordings } from "./recordings.js";
import { onStop, showRf } from "./rf.js";
import { buildSettings, showOnAir } from "./settings.js";
import { signIn } from "./token.js";
import { showUnsaved } from "./unsaved.js";
import { abandonStart, adopt, restartPreview } from "./work.js";

const STATUS_MS = 200;
const SILENCE_MS = 1500; // after which RF counts as unknown
const RECORDINGS_MS = 3000;
let built;

// Rebuild the forms if the configuration has changed, as it may have after a restart.
async function connect() {
  const setup = await get("setup");
  if (built === (built = JSON.stringify(setup))) return;
  buildMethods(setup.methods, refreshRecordings);
  await Promise.all([buildSettings(setup, restartPreview), refreshRecordings()]);
}

async function watchStatus() {
  for (let status = null; ; await pause(STATUS_MS)) {
    const wasSilent = !status;
    let refusal;
    status = await get("status", SILENCE_MS).catch((error) => void (refusal = error.status));
    showRf(status);
    showBench(status);
    showOnAir(status);
    showUnsaved(status);
    adopt(status?.job);
    if (status && wasSilent) connect();
    if (refusal === 401) await signIn();
  }
}

// Poll for recordings that other clients made. The RF indicator reports a lost server.
async function watchRecordings() {
  for (;;) {
    await pause(RECORDINGS_MS);
    await refreshRecordings().catch(() => {});
  }
}

onStop(abandonStart);
// After the tab was hidden, RF is unknown until the next status arrives.
document.onvisibilitychange = () => showRf(null);
watchStatus();
watchRecordings();
