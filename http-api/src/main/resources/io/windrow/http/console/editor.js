// The SQL view.
import { call, path, sql } from './api.js';
import { card, errorText, html, noteText, table, time } from './dom.js';

const MOST_SHOWN_ROWS = 1000;
let draft = 'SHOW DATABASES;';

function result({ columns, schema, data, notes = [] }, millis) {
  const rows = data.slice(0, MOST_SHOWN_ROWS).map((row) => row.map((value, i) => (schema[i] === 'Timestamp' ? time(value) : value)));
  const count = `${data.length} ${data.length === 1 ? 'row' : 'rows'}${rows.length < data.length ? `, of which the first ${rows.length} are shown` : ''}`;
  return [
    html('p', { class: 'faint' }, `${columns.length ? count : 'Done'} (${millis.toFixed(0)} ms)`),
    ...notes.map(noteText),
    columns.length ? table(columns, rows) : '',
  ];
}

/** Selects the word that an error points at. */
function pointAt(box, message) {
  const [, line, column] = message.match(/^line (\d+):(\d+)/) ?? [];
  if (line) {
    const start = box.value.split('\n', line - 1).reduce((sum, text) => sum + text.length + 1, column - 1);
    box.focus();
    box.setSelectionRange(start, start + (box.value.slice(start).match(/^\w+/)?.[0].length ?? 1));
  }
}

export function editor(element, page) {
  let id;
  const box = html('textarea', {
    id: 'sql', spellcheck: 'false', 'aria-label': 'SQL',
    input: () => { draft = box.value; },
    keydown: (event) => { if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) start.click(); },
  }, draft);
  const mode = html('select', { 'aria-label': 'Tables' },
    html('option', { value: 'onsync' }, 'Online tables'), html('option', { value: 'offsync' }, 'Offline tables'));
  const output = html('div', { id: 'result' });
  const start = html('button', { id: 'run', click: run }, 'Run');
  const cancel = html('button', { disabled: '', click: () => call('DELETE', path('statements', id)).catch(() => {}) }, 'Cancel');

  async function run() {
    id = crypto.getRandomValues(new Uint32Array(4)).join('-');
    [start.disabled, cancel.disabled] = [true, false];
    const began = performance.now();
    try {
      const reply = await sql(page.database(), box.value, { mode: mode.value, id });
      const took = performance.now() - began;
      await page.listDatabases(reply.session?.database);
      output.replaceChildren(...result(reply, took));
    } catch (error) {
      output.replaceChildren(errorText(error));
      pointAt(box, error.message);
    }
    [start.disabled, cancel.disabled] = [false, true];
  }

  element.append(card('SQL', box, html('div', { class: 'bar' }, start, cancel, mode, html('span', { class: 'faint' }, 'Ctrl-Enter runs'))), card('Result', output));
}
