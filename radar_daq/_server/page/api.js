// Talking to the server. Every failure becomes an Error whose message is for the operator.

import { pause } from "./dom.js";

const POLL_MS = 150;

async function call(path, options, timeoutMs) {
  let reply, body;
  try {
    reply = await fetch(`/api/${path}`, { ...options, signal: AbortSignal.timeout(timeoutMs) });
    body = await reply.text();
  } catch {
    throw new Error("The server does not answer. Check that radar-daq serve is still running.");
  }
  if (reply.ok) return JSON.parse(body);
  const detail = body.startsWith("{") ? JSON.parse(body).detail : `The server failed: ${body}.`;
  throw Object.assign(new Error(detail), { status: reply.status });
}

export const get = (path, timeoutMs = 30000) => call(path, {}, timeoutMs);

export const post = (path, body = {}) =>
  call(path, { method: "POST", body: JSON.stringify(body) }, 10000);

export const at = (...parts) => parts.map(encodeURIComponent).join("/");

// Resolves to the finished job. This polls because a browser opens at most six connections to a
// server, and event streams that held them all would block the Stop request.
export async function follow(job, onChange = () => {}) {
  while (job.state === "queued" || job.state === "running") {
    onChange(job);
    await pause(POLL_MS);
    job = await get(at("jobs", job.id)).catch((error) => {
      if (error.status) throw error;
      return job; // the server is unreachable, which the RF indicator shows
    });
  }
  return job;
}
