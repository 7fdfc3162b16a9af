// The views that are one table each.
import { call, records, sql } from './api.js';
import { bytes, card, html, svg, table, time } from './dom.js';

function listing(element, title, empty, headings, fetchRows) {
  const body = html('div');
  element.append(card(title, body));
  let shown;
  return async () => {
    const rows = await fetchRows();
    const next = rows.length ? table(headings, rows) : html('p', { class: 'faint' }, empty);
    // Replacing what has not changed would drop the user's selection.
    if (!next.isEqualNode(shown)) body.replaceChildren(shown = next);
  };
}

export const tables = (element, page) =>
  listing(element, 'Tables', 'This database has no tables.', ['Table', 'Storage', 'Rows', 'Indexes', 'Memory', '', 'Disk', 'Offline'], async () => {
    const all = await records(page.database(), 'SHOW TABLE STATUS');
    const total = all.reduce((sum, one) => sum + one.Memory_data_size, 1);
    return all.map((one) => [
      one.Table_name, one.Storage_type, one.Rows, one.Indexes, bytes(one.Memory_data_size),
      html('meter', { value: one.Memory_data_size / total, title: 'Its share of the memory of these tables' }),
      bytes(one.Disk_data_size), bytes(one.Offline_data_size),
    ]);
  });

export const jobs = (element) =>
  listing(element, 'Jobs', 'No job has run yet.', ['Id', 'Type', 'State', 'Progress', 'Started (UTC)', '', 'Statement'], async () =>
    (await records('', 'SHOW JOBS')).reverse().map((job) => [
      job.id, job.job_type, job.state, html('progress', { value: job.progress }), time(job.start_time),
      job.end_time ? '' : html('button', { click: () => sql('', `STOP JOB ${job.id}`) }, 'Stop'),
      html('div', {}, html('pre', {}, job.parameter), html('pre', { class: 'error' }, job.error ?? '')),
    ]));

export const sources = (element) =>
  listing(element, 'Sources', 'There is no source.', ['Source', 'Topic', 'Table', 'State', 'Lag', 'Newest row', 'Rows', 'Rejected', ''], async () =>
    (await records('', 'SHOW SOURCES')).map((source) => [
      source.Name, source.Topic, source.Table, source.State, source.Lag ?? '',
      source.Newest_row_age_ms === null ? '' : `${Math.round(source.Newest_row_age_ms / 1000)} s ago`,
      source.Rows, source.Rejected, html('pre', { class: 'error' }, source.Error ?? ''),
    ]));

const percent = (cores) => `${(100 * cores).toFixed(1)}%`;

function shardBars(shards, highest) {
  const [step, height] = [Math.min(14, 448 / shards.length), 36];
  return svg('svg', { width: step * shards.length, height, class: 'shards' }, shards.map((shard, i) => {
    const tall = 2 + ((height - 2) * shard.load) / highest;
    return svg('g', { class: 'series0' },
      svg('title', {}, `Shard ${shard.id}: ${percent(shard.load)} of a core, ${bytes(shard.bytes)}`),
      svg('rect', { class: 'mark', x: step * i, y: height - tall, width: 0.8 * step, height: tall }));
  }));
}

function standbys(node) {
  const lag = Math.max(0, ...node.standbys.map((standby) => standby.lag_ms));
  return [node.standbys.length, lag > 0 && `${lag} ms behind`, node.standbys_declined > 0 && `no memory for ${node.standbys_declined} more`]
    .filter((part) => part !== false).join(', ');
}

export const nodes = (element) =>
  listing(element, 'Nodes', '', ['Node', 'Status', 'Shards', 'Standbys', 'Load, of a core', 'Data', 'Load of each shard'], async () => {
    const all = (await call('GET', '/cluster')).data.nodes;
    const highest = Math.max(0.001, ...all.flatMap((node) => node.shards.map((shard) => shard.load)));
    return all.map((node) => [
      node.address + (node.self ? ' (this one)' : ''), node.reachable ? node.status : `${node.status}, unreachable`, node.shards.length,
      standbys(node), percent(node.load), bytes(node.shards.reduce((sum, shard) => sum + shard.bytes, 0)), shardBars(node.shards, highest),
    ]);
  });
