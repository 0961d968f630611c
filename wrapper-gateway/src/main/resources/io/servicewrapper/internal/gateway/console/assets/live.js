// Keeps <main> as the server would render it now. It names its stream of events in data-stream, and the seconds
// between updates that no event announces in data-poll.
const PAUSE_MS = 300;
const RETRY_MS = 3000;
const main = document.querySelector('main');
const indicator = document.getElementById('live');
const relative = new Intl.RelativeTimeFormat('en', { style: 'short' });
let source, timer, loading, wanted, paused;

function ago(date) {
  const seconds = (Date.now() - date) / 1000;
  if (Math.abs(seconds) < 60) return 'just now';
  if (Math.abs(seconds) < 3600) return relative.format(-Math.trunc(seconds / 60), 'minute');
  if (Math.abs(seconds) < 86400) return relative.format(-Math.trunc(seconds / 3600), 'hour');
  return date.toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' });
}

function localise(root) {
  for (const time of root.querySelectorAll('time')) {
    const date = new Date(time.dateTime);
    time.title = date.toLocaleString();
    const text = 'upcoming' in time.dataset && date - Date.now() < 60_000 ? 'within a minute' : ago(date);
    if (time.textContent !== text) time.textContent = text;
  }
}

const keyOf = (node) => node.nodeName + (node.dataset?.key ?? '');

// Changes only what differs, so that focus, selections, typed text and open parts stay.
function morph(node, next) {
  if (node.nodeType !== Node.ELEMENT_NODE) {
    if (node.nodeValue !== next.nodeValue) node.nodeValue = next.nodeValue;
    return;
  }
  if (node.hasAttribute('data-own')) return;
  for (const name of node.getAttributeNames()) {
    if (name !== 'open' && !next.hasAttribute(name)) node.removeAttribute(name);
  }
  for (const { name, value } of next.attributes) {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  const spare = new Map();
  for (const child of node.childNodes) {
    if (!spare.has(keyOf(child))) spare.set(keyOf(child), []);
    spare.get(keyOf(child)).push(child);
  }
  const children = [...next.childNodes].map((child) => {
    const old = spare.get(keyOf(child))?.shift();
    if (old) morph(old, child);
    return old ?? child;
  });
  [...spare.values()].flat().forEach((child) => child.remove());
  let place = node.firstChild;
  for (const child of children) {
    // Text moves out of an element's way, since an element that moves loses the focus.
    while (place && place !== child && place.nodeType === Node.TEXT_NODE && child.parentNode === node) {
      const text = place;
      place = place.nextSibling;
      text.remove();
    }
    if (place === child) place = place.nextSibling;
    else node.insertBefore(child, place);
  }
}

function show(state) {
  if (!indicator) return;
  indicator.hidden = !main.dataset.stream;
  indicator.dataset.state = indicator.textContent = state;
}

function hangUp() {
  source?.close();
  source = null;
}

function later(millis) {
  clearTimeout(timer);
  timer = setTimeout(refresh, millis);
}

function listen() {
  // A browser has few connections to one host, so a hidden tab gives its own back.
  const idle = paused || document.hidden;
  const stream = idle ? undefined : main.dataset.stream;
  if (source?.path !== stream) hangUp();
  clearTimeout(timer);
  if (!idle && main.dataset.poll) later(main.dataset.poll * 1000);
  if (!stream) return show('Paused');
  if (source) return source.readyState === EventSource.OPEN && show('Live');
  source = Object.assign(new EventSource(stream), { path: stream });
  // "open" catches up on what has happened since the page was rendered.
  for (const name of ['open', 'change', 'step']) source.addEventListener(name, refresh);
  source.addEventListener('end', () => {
    hangUp();
    refresh();
  });
  source.addEventListener('error', lost);
}

function lost() {
  hangUp();
  show('Offline');
  later(RETRY_MS);
}

async function load() {
  const address = location.href;
  const reply = await fetch(address, { headers: { Accept: 'text/html' }, redirect: 'manual' });
  if (reply.type === 'opaqueredirect' || reply.status === 401) return location.reload();
  const page = new DOMParser().parseFromString(await reply.text(), 'text/html');
  const next = page.querySelector('main#main');
  if (!next) return lost();
  if (address !== location.href) return;
  localise(next);
  morph(main, next);
  document.title = page.title;
  listen();
}

/** Loads the page again in place. Calls that come meanwhile become one. */
export async function refresh() {
  wanted = true;
  if (loading) return;
  loading = true;
  while (wanted) {
    wanted = false;
    await load().catch(lost);
    if (wanted) await new Promise((resume) => setTimeout(resume, PAUSE_MS));
  }
  loading = false;
}

/** Shows another address of the same page. */
export function visit(address) {
  history.replaceState(null, '', address);
  return refresh();
}

function wake() {
  listen();
  if (!paused && !document.hidden && main.dataset.poll) refresh();
}

indicator?.addEventListener('click', () => {
  paused = !paused;
  wake();
});
document.addEventListener('visibilitychange', wake);
setInterval(() => localise(main), 20_000);
localise(main);
listen();
