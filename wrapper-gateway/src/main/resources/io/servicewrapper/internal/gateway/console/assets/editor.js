// Checks the cookbook as it is typed, and submits it.
import { post, refusal } from './console.js';

const QUIET_MS = 250;
const MAX_FINDINGS = 100;
const DRAFT = 'wrapper-draft';
const [form, text, verdict, findings, submit] =
  ['editor', 'cookbook', 'verdict', 'findings', 'submit'].map((id) => document.getElementById(id));
let timer, key;

const count = (list, thing) => `${list.length} ${thing}${list.length === 1 ? '' : 's'}`;

// Finds "steps[1].input.name" in JSON text, or as much of that path as is there.
function locate(path) {
  const wanted = path.match(/[^.[\]']+/g) ?? [];
  const open = [];
  let best = { depth: 0 };
  for (const token of text.value.matchAll(/"(?:[^"\\]|\\.)*"(\s*:)?|[{}[\],]/g)) {
    const [word, colon] = token;
    if (word === '}' || word === ']') open.pop();
    else if (word === ',') { if (typeof open.at(-1) === 'number') open[open.length - 1]++; }
    else {
      if (colon) open[open.length - 1] = word.slice(1, word.lastIndexOf('"'));
      const here = open[0] === 'cookbook' && wanted[0] !== 'cookbook' ? open.slice(1) : open;
      if (here.length > best.depth && here.every((segment, i) => String(segment) === wanted[i])) {
        best = { depth: here.length, from: token.index, to: token.index + word.length - (colon?.length ?? 0) };
      }
      if (word === '{' || word === '[') open.push(word === '[' ? 0 : null);
    }
  }
  text.focus();
  if (!best.depth) return;
  text.setSelectionRange(best.from, best.to);
  const line = text.value.slice(0, best.from).split('\n').length;
  text.scrollTop = line * parseFloat(getComputedStyle(text).lineHeight) - text.clientHeight / 2;
}

function entry({ path, message }, state) {
  const item = Object.assign(document.createElement('li'), { className: `banner ${state}` });
  if (path) {
    const place = Object.assign(document.createElement('button'), { type: 'button', textContent: path });
    place.addEventListener('click', () => locate(path));
    item.append(place);
  }
  item.append(message);
  return item;
}

function report(title, faults, warnings = []) {
  verdict.textContent = title;
  verdict.className = `state ${faults.length ? 'failed' : warnings.length ? 'waiting' : 'completed'}`;
  findings.replaceChildren(
    ...faults.slice(0, MAX_FINDINGS).map((each) => entry(each, 'failed')),
    ...warnings.slice(0, MAX_FINDINGS).map((each) => entry(each, 'waiting')));
}

async function send(address, headers) {
  const type = /^\s*[{[]/.test(text.value) ? 'application/json' : 'application/yaml';
  const reply = await post(address, text.value, { 'Content-Type': type, ...headers }).catch(() => null);
  if (!reply) return { faults: [{ message: 'The gateway cannot be reached.' }] };
  const body = await reply.json().catch(() => ({}));
  const details = body.faults ?? body.details ?? [];
  const faults = details.length || reply.ok ? details : [{ message: body.detail ?? refusal(reply) }];
  return { ...body, faults, judged: reply.ok || [400, 422].includes(reply.status) };
}

async function check() {
  const checked = text.value;
  const { faults, warnings = [], judged } = await send(form.dataset.check);
  if (checked !== text.value) return;
  const ready = warnings.length ? `Ready, with ${count(warnings, 'warning')}` : 'Ready to run';
  report(!judged ? 'Not checked' : faults.length ? count(faults, 'fault') : ready, faults, warnings);
}

form.addEventListener('submit', async (event) => {
  event.preventDefault();
  if (submit.disabled) return;
  submit.disabled = true;
  clearTimeout(timer);
  // A second try after a lost reply starts no second run.
  key ??= crypto.getRandomValues(new Uint32Array(4)).join('-');
  const { workflow_id: id, faults } = await send(form.dataset.submit, { 'Idempotency-Key': key });
  submit.disabled = false;
  if (faults.length) return report('Not submitted', faults);
  if (id === undefined) return report('Not confirmed', [{ message: 'The reply was cut off. Submit again: it starts no second run.' }]);
  key = null;
  location.assign(`${form.dataset.run}?${new URLSearchParams({ id })}`);
});

text.addEventListener('input', () => {
  key = null;
  clearTimeout(timer);
  timer = setTimeout(check, QUIET_MS);
  sessionStorage.setItem(DRAFT, text.value);
});

text.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || event.isComposing) return;
  event.preventDefault();
  if (event.ctrlKey || event.metaKey) return form.requestSubmit();
  const line = text.value.slice(0, text.selectionStart).split('\n').at(-1);
  // Unlike setRangeText, this can be undone.
  document.execCommand('insertText', false, `\n${line.match(/^ */)[0]}${/[{[:]$/.test(line) ? '  ' : ''}`);
});

text.value = sessionStorage.getItem(DRAFT) || text.value;
check();
