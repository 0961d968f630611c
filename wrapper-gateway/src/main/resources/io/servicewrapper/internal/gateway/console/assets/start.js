// Starts a shipped cookbook from the list of services, and opens its run.
import { post, refusal } from './console.js';

const keys = new WeakMap();

async function start(form) {
  // A second try after a lost reply starts no second run.
  if (!keys.has(form)) keys.set(form, crypto.getRandomValues(new Uint32Array(4)).join('-'));
  const text = form.elements.input.value.trim();
  const type = /^[{[]/.test(text) ? 'application/json' : 'application/yaml';
  const reply = await post(form.action, text, { 'Content-Type': type, 'Idempotency-Key': keys.get(form) }).catch(() => null);
  if (!reply) return 'The gateway cannot be reached.';
  const { workflow_id: id, detail } = await reply.json().catch(() => ({}));
  if (!reply.ok) return detail ?? refusal(reply);
  if (id === undefined) return 'The reply was cut off. Start again: it starts no second run.';
  keys.delete(form);
  location.assign(`${form.dataset.start}?${new URLSearchParams({ id })}`);
  return '';
}

document.addEventListener('submit', async (event) => {
  const form = event.target;
  if (!form.matches('[data-start]')) return;
  event.preventDefault();
  const button = form.querySelector('button');
  button.disabled = true;
  form.querySelector('output').value = await start(form);
  button.disabled = false;
});

document.addEventListener('input', ({ target }) => keys.delete(target.form));
