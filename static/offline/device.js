// What this device keeps: `drafts` of forms, the `outbox` of cases, and the installer's `details`.
// Every release must read what an earlier one stored here. docs/offline.md describes the records.
const STORES = ["drafts", "outbox", "details"];
let database;

const settled = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

function open() {
  const request = indexedDB.open("portata", 1);
  request.onupgradeneeded = () => STORES.forEach((name) => request.result.createObjectStore(name, { keyPath: "key" }));
  return settled(request);
}

// Resolves only once the change is on the disk.
async function run(name, mode, action) {
  const transaction = (await (database ??= open())).transaction(name, mode, { durability: "strict" });
  const request = action(transaction.objectStore(name));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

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
