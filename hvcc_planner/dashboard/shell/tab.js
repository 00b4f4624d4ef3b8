// Remembers a tab's workspace in the browser. tab.py describes what is reported, and why.
//
// sessionStorage belongs to one tab at one address, and outlasts a reload, a discard and a crash.
// localStorage is shared by the tabs at one address, and the cookie by all of a computer's ports.

const COOKIE = "hvcc_workspace";

// A browser that is told to keep no site data throws on any use of its storage.
function read(storage, key) {
  try {
    return JSON.parse(window[storage].getItem(key));
  } catch {
    return null;
  }
}

function write(storage, key, value) {
  try {
    window[storage].setItem(key, JSON.stringify(value));
  } catch {
    // The tab then works as usual until it is reloaded.
  }
}

function report(key) {
  const own = read("sessionStorage", key);
  const last = read("localStorage", key);
  const cookie = document.cookie.match(`(?:^|; )${COOKIE}=([0-9a-f]+)`)?.[1];
  // Duplicating a tab copies its storage, so only a page that follows one that left keeps the token.
  const follows = own?.left && performance.getEntriesByType("navigation")[0]?.type !== "back_forward";
  return {
    token: follows ? own.token : crypto.getRandomValues(new Uint32Array(4)).join("-"),
    workspace: own?.workspace ?? last?.workspace ?? cookie ?? "",
    may_take_over: Boolean(own ?? last?.left),
  };
}

export default function ({ data: { key, workspace, seconds }, setStateValue }) {
  const { token } = (window.hvccReport ??= report(key));
  if (!workspace) {
    setStateValue("report", window.hvccReport);
    return;
  }

  function markAsLastUsed() {
    write("localStorage", key, { workspace, left: false });
    document.cookie = `${COOKIE}=${workspace}; path=/; SameSite=Strict; max-age=${seconds}`;
  }

  function arrive() {
    write("sessionStorage", key, { workspace, token, left: false });
    const last = read("localStorage", key);
    if (!document.hidden || !last || last.workspace === workspace) markAsLastUsed();
  }

  function leave() {
    write("sessionStorage", key, { workspace, token, left: true });
    if (read("localStorage", key)?.workspace === workspace) {
      write("localStorage", key, { workspace, left: true });
    }
  }

  if (window.hvccTab?.workspace === workspace) return; // a redraw is no sign of use
  window.hvccTab?.listeners.abort();
  window.hvccTab = { workspace, listeners: new AbortController() };
  const options = { capture: true, signal: window.hvccTab.listeners.signal };
  window.addEventListener("pageshow", arrive, options);
  window.addEventListener("pagehide", leave, options);
  window.addEventListener("pointerdown", markAsLastUsed, options);
  window.addEventListener("keydown", markAsLastUsed, options);
  arrive();
}
