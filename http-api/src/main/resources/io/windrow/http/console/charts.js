// Live charts of one deployment on this node, from the differences between scrapes of /metrics.
import { text } from './api.js';
import { svg } from './dom.js';

const [WIDTH, HEIGHT, LEFT, TOP, SECONDS] = [600, 130, 44, 22, 60];

/** The deployment's calls so far, as [upper bound in ms, calls up to it]. */
async function scrape(labels) {
  const wanted = Object.entries(labels).map(([name, value]) => `${name}="${value.replace(/[\\"]/g, '\\$&').replaceAll('\n', '\\n')}"`);
  return (await text('GET', '/metrics')).split('\n')
    .filter((line) => line.startsWith('windrow_request_seconds_bucket') && wanted.every((label) => line.includes(label)))
    .map((line) => line.match(/le="([^"]+)"[^}]*} (\S+)$/))
    .map(([, bound, count]) => [1000 * Number(bound.replace('+Inf', 'Infinity')), Number(count)]);
}

function quantile(buckets, share) {
  const rank = share * buckets.at(-1)[1];
  const i = buckets.findIndex(([, count]) => count >= rank);
  const [[low, below], [high, upTo]] = [buckets[i - 1] ?? [0, 0], buckets[i]];
  return high === Infinity ? low : low + ((high - low) * (rank - below)) / (upTo - below);
}

function chart(samples, names) {
  const highest = Math.max(0, ...samples.flatMap((sample) => names.map((name) => sample[name] ?? 0))) || 1;
  const top = [1, 2, 5, 10].map((step) => step * 10 ** Math.floor(Math.log10(highest))).find((bound) => bound >= highest);
  const x = (sample) => WIDTH - 2 - ((WIDTH - LEFT - 2) * (samples.at(-1).at - sample.at)) / SECONDS;
  const y = (value) => TOP + (HEIGHT - TOP - 8) * (1 - value / top);
  const curve = (name) => samples.map((sample, i) =>
    (sample[name] === undefined ? '' : `${samples[i - 1]?.[name] === undefined ? 'M' : 'L'}${x(sample)},${y(sample[name])} h0`)).join('');
  return svg('svg', { class: 'chart', role: 'img', viewBox: `0 0 ${WIDTH} ${HEIGHT}` },
    [0, top / 2, top].flatMap((value) => [
      svg('path', { class: 'grid', d: `M${LEFT},${y(value)} H${WIDTH}` }),
      svg('text', { class: 'faint', x: LEFT - 6, y: y(value) + 4, 'text-anchor': 'end' }, String(Number(value.toPrecision(2)))),
    ]),
    names.map((name, i) => svg('g', { class: `series${i}` },
      svg('path', { class: 'curve', d: curve(name) }),
      svg('text', { class: 'mark', x: LEFT + 110 * i, y: 11 }, `${name} ${Number(samples.at(-1)?.[name]?.toPrecision(3)) || '–'}`))));
}

/** Returns the function that takes the next sample and redraws. */
export function liveCharts(labels, latency, rate) {
  let samples = [];
  let last;
  return async () => {
    const now = { at: performance.now() / 1000, buckets: await scrape(labels) };
    if (last) {
      const recent = now.buckets.map(([bound, count], i) => [bound, count - (last.buckets[i]?.[1] ?? 0)]);
      const calls = Math.max(0, recent.at(-1)?.[1] ?? 0);
      samples = samples.filter((sample) => sample.at > now.at - SECONDS);
      samples.push({ at: now.at, calls: calls / (now.at - last.at), ...(calls && { p50: quantile(recent, 0.5), p99: quantile(recent, 0.99) }) });
    }
    last = now;
    latency.replaceChildren(chart(samples, ['p50', 'p99']));
    rate.replaceChildren(chart(samples, ['calls']));
  };
}
