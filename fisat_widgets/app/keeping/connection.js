// Watching the kernel, for the workbench (keeper.js) and for every other page (template/page.js).
const BREAKS = {
  offline: "The connection is lost, so this page no longer computes. It goes on if the connection comes back.",
  behind: "The connection is back, but what you did during the break was lost. Reconnect to go on.",
  ended: "The program behind this page has stopped, so the page no longer computes.",
  refused: "The server no longer admits this page. Open its new link, or sign in again.",
};
// A break that closes no socket, as when the wireless drops, shows only by a question unanswered.
const ASK_EVERY_MS = 1000;
const PATIENCE_MS = 3000;

// What the server says of the kernel. Servers that end idle kernels don't count this as activity.
async function askServer(kernel) {
  const { baseUrl, token } = kernel.serverSettings;
  // Not AbortSignal.timeout, which our Voilà template stretches to a minute.
  const patience = new AbortController();
  setTimeout(() => patience.abort(), PATIENCE_MS);
  try {
    const response = await fetch(`${baseUrl}api/kernels/${kernel.id}?no_track_activity=1`, {
      cache: "no-store",
      headers: token ? { Authorization: `token ${token}` } : {},
      signal: patience.signal,
    });
    if (response.status === 403) return "refused";
    // A proxy whose server is gone answers too, but not in JSON.
    const { execution_state } = await response.json();
    if (response.status === 404 || execution_state === "dead") return "ended";
    return response.ok ? "alive" : "offline";
  } catch {
    return "offline";
  }
}

// The messages to the kernel that it has yet to answer, by their ids.
function unansweredBy(kernel) {
  const ids = new Set();
  kernel.anyMessage.connect((_, { msg, direction }) => {
    if (direction === "send" && msg.header.msg_type === "comm_msg") ids.add(msg.header.msg_id);
    if (msg.content.execution_state === "idle") ids.delete(msg.parent_header.msg_id);
  });
  return ids;
}

// Calls `report` with "offline", "refused", "ended" or "alive" at each change. Returns a stopper.
function watchKernel(kernel, report) {
  let [said, server, restarted, stopped] = ["alive", "alive", false, false];

  const judge = () => {
    restarted ||= /restarting|dead/.test(kernel.status);
    const socket = kernel.connectionStatus === "connected" ? "alive" : "offline";
    const state = server !== "alive" ? server : restarted ? "ended" : socket;
    if (state !== said && !stopped && !kernel.isDisposed) report((said = state));
  };

  (async () => {
    while (!stopped && !kernel.isDisposed && server !== "ended") {
      server = await askServer(kernel);
      if (kernel.isDisposed) return;
      judge();
      // Jupyter's own client gives up after a few tries, or waits up to a minute between them.
      if (server === "alive" && !restarted && kernel.connectionStatus !== "connected") {
        const pause = new Promise((resume) => setTimeout(resume, PATIENCE_MS));
        await Promise.race([kernel.reconnect().catch(() => {}), pause]);
      }
      await new Promise((resume) => setTimeout(resume, ASK_EVERY_MS));
    }
  })();
  kernel.statusChanged.connect(judge);
  kernel.connectionStatusChanged.connect(judge);
  return () => (stopped = true);
}
