// Builds elements. Text only ever becomes a text node, so nothing that users store can become markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (value !== false) element.setAttribute(name, value);
  }
  element.append(...children.flat());
  return element;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export const card = (title, ...children) => html('section', {}, html('h2', {}, title), ...children);

export const errorText = (error) => html('p', { class: 'error', role: 'alert' }, error.message);

export const noteText = (note) => html('p', note.startsWith('warning:') ? { class: 'warning', role: 'status' } : {}, note);

const isNumber = (value) => typeof value === 'number' || JSON.isRawJSON?.(value);

function cell(value) {
  if (value === null) return html('td', { class: 'faint' }, 'NULL');
  if (value instanceof Node || typeof value === 'string') return html('td', {}, value);
  return html('td', { class: isNumber(value) && 'number' }, typeof value === 'number' ? String(value) : JSON.stringify(value));
}

export const table = (headings, rows) =>
  html('table', {},
    html('thead', {}, html('tr', {}, headings.map((text, i) => html('th', { class: !!isNumber(rows[0]?.[i]) && 'number' }, text)))),
    html('tbody', {}, rows.map((row) => html('tr', {}, row.map(cell)))));

export function bytes(count) {
  const unit = Math.min(4, Math.floor(Math.log2(Math.max(1, count)) / 10));
  return `${(count / 1024 ** unit).toFixed(unit ? 1 : 0)} ${['B', 'KB', 'MB', 'GB', 'TB'][unit]}`;
}

/** A timestamp in UTC. One that is out of a Date's range stays a number. */
export function time(millis) {
  const date = new Date(typeof millis === 'number' ? millis : NaN);
  return isNaN(date) ? millis : date.toISOString().replace('T', ' ').replace(/(\.000)?Z/, '');
}
