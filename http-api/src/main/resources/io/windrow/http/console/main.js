// Shows the view that the address names, and keeps it fresh.
import { call, token } from './api.js';
import { deployments } from './deployments.js';
import { html } from './dom.js';
import { editor } from './editor.js';
import { jobs, nodes, sources, tables } from './listings.js';

const REFRESH_MILLIS = 1000;
const views = { sql: editor, tables, deployments, sources, jobs, nodes };
const databases = document.getElementById('database');
const problem = document.getElementById('problem');
let refresh = null;

async function reporting(work) {
  try {
    await work();
    problem.hidden = true;
  } catch (error) {
    problem.textContent = error.message;
    problem.hidden = false;
  }
}

async function listDatabases(wanted = databases.value) {
  const { dbs } = await call('GET', '/dbs');
  databases.replaceChildren(...dbs.sort().map((name) => html('option', { value: name }, name)));
  if (dbs.includes(wanted)) databases.value = wanted;
}

/** A view fills its element, and may return a function that brings it up to date. */
const show = () => reporting(async () => {
  const name = Object.hasOwn(views, location.hash.slice(1)) ? location.hash.slice(1) : 'sql';
  for (const link of document.querySelectorAll('nav a')) link.ariaCurrent = link.hash === `#${name}` ? 'page' : null;
  const element = html('div');
  document.querySelector('main').replaceChildren(element);
  refresh = null;
  await listDatabases();
  const update = await views[name](element, { database: () => databases.value, listDatabases });
  if (element.isConnected) refresh = update;
  await update?.();
});

async function keepFresh() {
  if (refresh && !document.hidden) await reporting(refresh);
  setTimeout(keepFresh, REFRESH_MILLIS);
}

document.getElementById('login').addEventListener('submit', (event) => {
  event.preventDefault();
  token.set(document.getElementById('token').value.trim());
  event.target.reset();
  event.target.hidden = true;
  show();
});
databases.addEventListener('change', show);
addEventListener('hashchange', show);
show().then(keepFresh);
