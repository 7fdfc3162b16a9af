// Draws a plan from left to right. The steps of a stage run side by side, so they share a column.
import { svg } from './dom.js';

const [GAP, PADDING, LINE, CHAR, MOST_LINES] = [34, 10, 16, 6.5, 14];

const descendants = (step, depth = 0) =>
  step.children.flatMap((child) => ['\u2003'.repeat(depth) + child.text, ...descendants(child, depth + 1)]);

const wrap = (text, chars) => text.match(new RegExp(`.{1,${chars}}(?: |$)|.{1,${chars}}`, 'gsu')) ?? [''];

function box(step, keyed) {
  const chars = keyed ? 78 : 30;
  const heading = wrap(step.text, chars - 4);
  const all = [...heading, ...descendants(step).flatMap((text) => wrap(text, chars))];
  const lines = all.length > MOST_LINES ? [...all.slice(0, MOST_LINES - 1), '…'] : all;
  return { all, lines, keyed, bold: heading.length, width: chars * CHAR + 2 * PADDING, height: lines.length * LINE + 2 * PADDING };
}

function draw({ all, lines, keyed, bold, x, y, width, height }) {
  return svg('g', {},
    svg('title', {}, all.join('\n')),
    svg('rect', { class: keyed ? 'box keyed' : 'box', x, y, width, height, rx: 6 }),
    lines.map((text, i) => svg('text', { class: i < bold ? 'heading' : 'faint', x: x + PADDING, y: y + PADDING + 12 + i * LINE }, text)));
}

function edge(from, to) {
  const [x, y, toY] = [from.x + from.width, from.y + from.height / 2, to.y + to.height / 2];
  return svg('path', { class: 'edge', d: `M${x},${y} C${x + GAP / 2},${y} ${x + GAP / 2},${toY} ${to.x},${toY} m-5,-4 l5,4 l-5,4` });
}

export function planGraph(plan) {
  const columns = plan.children
    .filter((step) => !/^(warning|classes):/.test(step.text))
    .map((step) => (/^stage \d/.test(step.text) ? step.children.map((child) => box(child, true)) : [box(step, false)]));
  const heightOf = (column) => column.reduce((sum, one) => sum + one.height + PADDING, 0);
  const height = Math.max(...columns.map(heightOf));
  let x = 1;
  for (const column of columns) {
    let y = (height - heightOf(column) + PADDING) / 2;
    for (const one of column) {
      Object.assign(one, { x, y });
      y += one.height + PADDING;
    }
    x += column[0].width + GAP;
  }
  const edges = columns.slice(1).flatMap((column, i) => column.flatMap((to) => columns[i].map((from) => edge(from, to))));
  const width = x - GAP + 1;
  return svg('svg', { class: 'plan', role: 'img', 'aria-label': 'The plan', width, height, viewBox: `0 0 ${width} ${height}` }, edges, columns.flat().map(draw));
}
