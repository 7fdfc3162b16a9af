// Calls the node that served this page.

export const token = {
  get: () => sessionStorage.getItem('token'),
  set: (secret) => sessionStorage.setItem('token', secret),
};

/** The API writes NaN and Infinity as bare words, and a BIGINT can be too long for a JavaScript number. */
function parse(text) {
  const strict = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?Infinity|NaN/g, (word) => (word[0] === '"' ? word : `"${word}"`));
  return JSON.parse(strict, (key, value, context) =>
    typeof value === 'number' && !Number.isSafeInteger(value) && /^-?\d+$/.test(context?.source) ? JSON.rawJSON(context.source) : value);
}

export async function text(method, path, body) {
  const headers = token.get() ? { Authorization: `Bearer ${token.get()}` } : {};
  const response = await fetch(path, { method, headers, body });
  const reply = await response.text();
  if (response.status === 401) document.getElementById('login').hidden = false;
  if (!response.ok) throw new Error(reply.startsWith('{') ? parse(reply).msg : reply);
  return reply;
}

export const call = async (method, path, body) => parse(await text(method, path, body));

export const path = (...parts) => `/${parts.map(encodeURIComponent).join('/')}`;

export const sql = async (database, statement, fields = {}) =>
  (await call('POST', path('dbs', database || 'none'), JSON.stringify({ sql: statement, mode: 'online', ...fields }))).data;

/** The rows of a statement as objects. */
export async function records(database, statement) {
  const { columns, data } = await sql(database, statement);
  return data.map((row) => Object.fromEntries(columns.map((name, i) => [name, row[i]])));
}

export const sqlName = (name) => `\`${name.replaceAll('`', '``')}\``;
