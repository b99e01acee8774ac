// Keeps one release's public files and blank forms. Nothing else is ever cached, and IndexedDB is left alone.
const { cache: CACHE, files: FILES, pages: PAGES, fallback: FALLBACK } = JSON.parse("{{ release|escapejs }}");
const PATIENCE_MS = 3000;
let silentUntil = 0;

addEventListener("install", (event) => {
  const requests = [...FILES, ...Object.values(PAGES)].map(
    (url) => new Request(url, { cache: "no-cache", credentials: "omit" }),
  );
  event.waitUntil(
    caches
      .open(CACHE)
      .then((cache) => cache.addAll(requests))
      .then(() => skipWaiting()),
  );
});

addEventListener("activate", (event) => {
  const outdated = (name) => name.startsWith("portata-") && name !== CACHE;
  const dropped = caches.keys().then((names) => Promise.all(names.filter(outdated).map((name) => caches.delete(name))));
  event.waitUntil(dropped.then(() => clients.claim()));
});

const kept = (url) => caches.match(url, { cacheName: CACHE, ignoreVary: true });

// The network if it answers soon, so that page and files are of one release; otherwise our copy.
async function freshOrKept(request, url) {
  const fresh = fetch(request);
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fresh, late]).catch(() => null);
  const isAnswered = response && response.status < 500;
  silentUntil = isAnswered ? 0 : Date.now() + 10_000;
  return isAnswered ? response : ((await kept(url)) ?? fresh);
}

async function file(request, url) {
  return (Date.now() < silentUntil && (await kept(url))) || freshOrKept(request, url);
}

addEventListener("fetch", (event) => {
  const { request } = event;
  const { origin, pathname } = new URL(request.url);
  if (request.method !== "GET" || origin !== location.origin) return;
  if (FILES.includes(pathname)) event.respondWith(file(request, pathname));
  else if (request.mode !== "navigate") return;
  else if (pathname in PAGES) event.respondWith(freshOrKept(request, PAGES[pathname]));
  else event.respondWith(fetch(request).catch(async () => (await kept(FALLBACK)) ?? Response.error()));
});
