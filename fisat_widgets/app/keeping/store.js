// The copies of projects that this browser keeps. Later releases must read this database too.
const DATABASE = "fisat-widgets";
// Contents stand apart, so that listing the copies does not read them.
const TABLES = ["copies", "contents"];

function outcome(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

// Connects each time, since a browser can close an idle connection or the user clear the store.
async function transact(mode, work) {
  const opening = indexedDB.open(DATABASE, 1);
  opening.onupgradeneeded = () => TABLES.forEach((name) => opening.result.createObjectStore(name));
  const database = await outcome(opening);
  try {
    const transaction = database.transaction(TABLES, mode);
    const ended = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    const working = (async () => work(...TABLES.map((name) => transaction.objectStore(name))))();
    working.catch(() => transaction.error || transaction.abort()).catch(() => {});
    return (await Promise.all([working, ended]))[0];
  } finally {
    database.close();
  }
}

const store = {
  put: ({ content, ...copy }) =>
    transact("readwrite", (copies, contents) => {
      contents.put(content, copy.id);
      copies.put(copy, copy.id);
    }),

  // The file that the samples were read from.
  putSource: (id, source) => transact("readwrite", (_, contents) => contents.put(source, [id])),

  get: (id) =>
    transact("readonly", async (copies, contents) => {
      const asked = [copies.get(id), contents.get(id), contents.get([id])];
      const [copy, content, source] = await Promise.all(asked.map(outcome));
      return copy && { ...copy, source, content: content ?? new Uint8Array() };
    }),

  // The newest first, and equal ones once.
  async list() {
    const all = await transact("readonly", (copies) => outcome(copies.getAll()));
    const seen = new Set();
    all.sort((a, b) => b.time - a.time);
    return all.filter(({ digest }) => !seen.has(digest) && seen.add(digest));
  },

  remove: (isUnwanted) =>
    transact("readwrite", async (copies, contents) => {
      for (const { id } of (await outcome(copies.getAll())).filter(isUnwanted)) {
        copies.delete(id);
        contents.delete(id);
        contents.delete([id]);
      }
    }),
};

// What this tab was doing. It outlasts a reload, and a duplicated tab starts with the same.
const tab = {
  key: `fisat-widgets ${location.pathname}`,

  read() {
    try {
      return JSON.parse(sessionStorage.getItem(this.key)) ?? {};
    } catch {
      return {};
    }
  },

  write(changes) {
    try {
      sessionStorage.setItem(this.key, JSON.stringify({ ...this.read(), ...changes }));
    } catch {
      // The work is then offered after a reload, and not resumed.
    }
  },
};
