// What this device keeps: `drafts` of forms, the `outbox` of cases, and the installer's `details`.
// Every release must read what an earlier one stored here. docs/offline.md describes the records.
const STORES = ["drafts", "outbox", "details"];
const OPEN_MS = 5000;
let connection;

// Safari may never answer a request to open.
const open = () =>
  new Promise((resolve, reject) => {
    const request = indexedDB.open("portata", 1);
    request.onupgradeneeded = () =>
      STORES.forEach((name) => request.result.createObjectStore(name, { keyPath: "key" }));
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
    setTimeout(() => reject(new Error("The device's storage does not open.")), OPEN_MS);
  });

// Resolves only once the change is on the disk. A connection that has failed in any way is not used again.
async function attempt(name, mode, action) {
  connection ??= open();
  const used = connection;
  try {
    const transaction = (await used).transaction(name, mode, { durability: "strict" });
    const request = action(transaction.objectStore(name));
    return await new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } catch (error) {
    if (connection === used) connection = undefined;
    used.then((database) => database.close()).catch(() => {});
    throw error;
  }
}

// A phone drops the connections of a page in the background, often with no event. A failed transaction has changed
// nothing, so it is tried once more, on a new connection.
const run = (name, mode, action) => attempt(name, mode, action).catch(() => attempt(name, mode, action));

const store = (name) => ({
  get: (key) => run(name, "readonly", (records) => records.get(key)),
  all: () => run(name, "readonly", (records) => records.getAll()),
  put: (record) => run(name, "readwrite", (records) => records.put(record)),
  delete: (key) => run(name, "readwrite", (records) => records.delete(key)),
  clear: () => run(name, "readwrite", (records) => records.clear()),
  // Replaces a record with what `change` makes of it, with no other tab's write in between.
  update: (key, change) =>
    run(name, "readwrite", (records) => {
      const request = records.get(key);
      request.onsuccess = () => request.result && records.put(change(request.result));
      return request;
    }),
});

export const [drafts, outbox, details] = STORES.map(store);

export const clearDevice = () => Promise.all([drafts, outbox, details].map((records) => records.clear()));

// Without this, a browser that is short of space may delete what is waiting. It is free to refuse.
export const askToPersist = () => navigator.storage?.persist?.().catch(console.error);
