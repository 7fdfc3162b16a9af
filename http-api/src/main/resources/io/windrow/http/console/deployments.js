// The view of one deployment: its plan, a form to try it, and its load.
import { call, path, records, sqlName, token } from './api.js';
import { liveCharts } from './charts.js';
import { card, errorText, html, noteText, table, time } from './dom.js';
import { planGraph } from './plan.js';

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;
const shellWord = (text) => `'${text.replaceAll("'", "'\\''")}'`;

function example(type) {
  const now = new Date().toISOString();
  return { string: '', bool: 'true', date: now.slice(0, 10), timestamp: now }[type] ?? '1';
}

/** A field as JSON. What does not fit its type goes as a string, so that the node can say what is wrong. */
function json(type, typed) {
  if (type !== 'string' && typed.trim() === '') return 'null';
  const bare = type === 'bool' ? /^(true|false)$/ : NUMBER;
  return type !== 'string' && bare.test(typed.trim()) ? typed.trim() : JSON.stringify(typed);
}

function trial(address, { input_schema: inputs, output_schema: outputs }) {
  const fields = inputs.map(({ name, type }) => html('input', { 'data-column': name, value: example(type) }));
  const body = () => `{"input": [[${fields.map((field, i) => json(inputs[i].type, field.value)).join(', ')}]]}`;
  const curl = html('pre', { id: 'curl' });
  const features = html('div', { id: 'features' });
  const showCurl = () => {
    const header = token.get() ? ' -H "Authorization: Bearer $WINDROW_TOKEN"' : '';
    curl.textContent = `curl ${shellWord(location.origin + address)}${header} -d ${shellWord(body())}`;
  };
  async function send(event) {
    event.preventDefault();
    try {
      const { data: rows, notes = [] } = (await call('POST', address, body())).data;
      features.replaceChildren(...notes.map(noteText), table(['Feature', ...rows.map(() => 'Value')], outputs.map(({ name, type }, i) =>
        [name, ...rows.map((row) => (type === 'timestamp' ? time(row[i]) : row[i])).map((value) => (typeof value === 'number' ? String(value) : value))])));
    } catch (error) {
      features.replaceChildren(errorText(error));
    }
  }
  function copy() {
    getSelection().selectAllChildren(curl);
    navigator.clipboard?.writeText(curl.textContent).catch(() => {});
  }
  showCurl();
  return html('div', { class: 'pair' },
    card('Try a request', html('form', { submit: send, input: showCurl },
      html('div', { class: 'fields' }, fields.map((field, i) => html('label', {}, html('span', {}, inputs[i].name, ' ', html('span', { class: 'faint' }, inputs[i].type)), field))),
      html('div', { class: 'bar' }, html('button', { id: 'send' }, 'Send'), html('button', { type: 'button', click: copy }, 'Copy as curl')),
      curl)),
    card('Features', features));
}

async function detail(database, name, version) {
  const address = path('dbs', database, 'deployments', name);
  const pin = `?version=${version.Version}`;
  const [{ data: described }, { data: plan }] = await Promise.all([call('GET', address + pin), call('GET', `${address}/plan${pin}`)]);
  const [latency, rate] = [html('div', { id: 'latency' }), html('div', { id: 'rate' })];
  return {
    cards: [
      card('Plan', planGraph(plan), plan.children.filter((step) => step.text.startsWith('warning:')).map((step) => noteText(step.text))),
      html('div', { class: 'pair' }, card('Latency on this node, ms', latency), card('Calls a second on this node', rate)),
      trial(version.Current ? address : address + pin, described),
      card('SQL', html('pre', {}, described.procedure)),
    ],
    update: liveCharts({ database, deployment: name, version: String(version.Version) }, latency, rate),
  };
}

export async function deployments(element, page) {
  const database = page.database();
  const names = database ? (await records(database, 'SHOW DEPLOYMENTS')).map((row) => row.Deployment).sort() : [];
  if (!names.length) {
    element.append(card('Deployments', html('p', { class: 'faint' }, 'This database has none. Make one with DEPLOY name SELECT ...')));
    return null;
  }
  const reporting = (work) => () => work().catch((error) => body.replaceChildren(errorText(error)));
  const chosen = html('select', { id: 'deployment', change: reporting(listVersions) }, names.map((name) => html('option', { value: name }, name)));
  const pinned = html('select', { id: 'version', change: reporting(draw) });
  const body = html('div', { class: 'stack' });
  let versions;
  let shown;

  async function listVersions() {
    versions = await records(database, `SHOW DEPLOYMENT ${sqlName(chosen.value)}`);
    pinned.replaceChildren(...versions.map((one) => html('option', { selected: one.Current }, `${one.Version}${one.Current ? ' (current)' : ''}`)));
    await draw();
  }
  async function draw() {
    shown = await detail(database, chosen.value, versions[pinned.selectedIndex]);
    body.replaceChildren(...shown.cards);
  }

  element.append(html('div', { class: 'bar' }, html('label', {}, 'Deployment ', chosen), html('label', {}, 'Version ', pinned)), body);
  await listVersions();
  return () => shown.update();
}
