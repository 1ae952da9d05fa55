// An image's verdict as a label. Each has its own sign and words, not only its own colour.

import { element } from "./dom.js";

const VERDICTS = {
  focused: "\u2713 Focused",
  doubtful: "\u26a0\ufe0e Doubtful",
  "no-target": "\u2717 No target",
};

// Null where there is no verdict.
export const verdictTag = (verdict) =>
  VERDICTS[verdict] ? element("span", { className: `tag ${verdict}` }, VERDICTS[verdict]) : null;
