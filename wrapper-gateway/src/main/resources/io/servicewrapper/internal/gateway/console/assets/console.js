// Buttons, filters, keys and the theme.
import { refresh, visit } from './live.js';

const byId = (id) => document.getElementById(id);
const root = document.documentElement;
let toastTimer;

export function post(address, body, headers = {}) {
  const csrf = document.querySelector('meta[name=csrf]');
  const guard = csrf.content ? { [csrf.dataset.header]: csrf.content } : {};
  return fetch(address, { method: 'POST', body, headers: { ...headers, ...guard }, redirect: 'manual' });
}

/** What to say of a reply that the console's own routes have not written. */
export function refusal(reply) {
  return [0, 401, 403].includes(reply.status)
    ? 'The gateway has refused this. Reload the page, and log in again if it asks.'
    : `The gateway has answered with status ${reply.status}.`;
}

function toast(text, ok) {
  Object.assign(byId('toast'), { textContent: text, className: ok ? 'completed' : 'failed' });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId('toast').replaceChildren(), ok ? 4000 : 12_000);
}

function confirmed(question) {
  const dialog = byId('confirm');
  byId('question').textContent = question;
  dialog.returnValue = 'no';
  dialog.showModal();
  return new Promise((answer) =>
    dialog.addEventListener('close', () => answer(dialog.returnValue === 'yes'), { once: true }));
}

const fieldsOf = (form) => new URLSearchParams(new FormData(form));
const sending = new WeakSet();

async function act(form) {
  const [address, fields] = [form.action, fieldsOf(form)];
  if (sending.has(form) || (form.dataset.confirm && !(await confirmed(form.dataset.confirm)))) return;
  sending.add(form);
  let text = 'The gateway cannot be reached.';
  const reply = await post(address, fields).catch(() => null);
  if (reply) text = reply.headers.get('Content-Type')?.startsWith('text/plain') ? await reply.text() : refusal(reply);
  sending.delete(form);
  const output = form.querySelector('output');
  if (output) output.value = reply?.ok ? '' : text;
  if (output && !reply?.ok) return;
  form.closest('dialog')?.close();
  toast(text, reply?.ok);
  refresh();
}

const revealStep = () => document.querySelector('.flow [aria-current]')?.scrollIntoView({ block: 'nearest', inline: 'nearest' });

function filter(form) {
  const filled = [...fieldsOf(form)].filter(([, value]) => value);
  visit(form.action + (filled.length ? `?${new URLSearchParams(filled)}` : ''));
}

document.addEventListener('submit', (event) => {
  const form = event.target;
  if (!form.matches('[data-action], [data-filters]')) return;
  event.preventDefault();
  (form.matches('[data-action]') ? act : filter)(form);
});

document.addEventListener('change', (event) => event.target.closest('[data-filters]')?.requestSubmit());

document.addEventListener('click', (event) => {
  const target = event.target.closest('a, button');
  if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (target.dataset.opens) byId(target.dataset.opens).showModal();
  if (target.matches('[data-closes]')) target.closest('dialog').close();
  if (target.matches('[data-in-place]')) {
    event.preventDefault();
    visit(target.href).then(revealStep);
  }
});

document.addEventListener('keydown', (event) => {
  const typing = event.target.matches('input:not([type=radio]), textarea, select');
  if (typing && event.key === 'Escape') event.target.blur();
  if (typing || event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog[open]')) return;
  if (event.key === 'j' || event.key === 'k') {
    const rows = [...document.querySelectorAll('[data-row]')];
    rows[Math.max(0, rows.indexOf(document.activeElement) + (event.key === 'j' ? 1 : -1))]?.focus();
  }
  const target = [...document.querySelectorAll('[data-shortcut]')].find((each) => each.dataset.shortcut === event.key);
  if (!target) return;
  event.preventDefault();
  if (target.matches('input')) target.focus();
  else target.click();
});

byId('theme')?.addEventListener('click', () => {
  const dark = root.dataset.theme ? root.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  root.dataset.theme = dark ? 'light' : 'dark';
  // A cookie lets the server render the next page in this theme, with no flash of the other.
  const path = new URL('..', import.meta.url).pathname.slice(0, -1);
  document.cookie = `wrapper-theme=${root.dataset.theme}; Path=${path}; Max-Age=31536000; SameSite=Lax`;
});

const graph = document.querySelector('.graph');
if (graph) {
  graph.scrollLeft = (graph.scrollWidth - graph.clientWidth) / 2;
  revealStep();
}
