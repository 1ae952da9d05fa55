// Asking for the server's token. It is kept in a cookie, so that download links carry it too.

import { byId } from "./dom.js";

const COOKIE = "radar_daq_token";
const dialog = byId("sign-in");
let tried = false;

export async function signIn() {
  byId("token-problem").textContent = tried ? "That is not the token." : "";
  dialog.showModal();
  await new Promise((resolve) => (dialog.onclose = resolve));
  const token = byId("token").value.replace(/[^\w.~+/=-]/g, "");
  document.cookie = `${COOKIE}=${token}; path=/api; SameSite=Strict`;
  byId("token").value = "";
  tried = true;
}
