// Runs the built xo in a pseudo-terminal, and draws what it printed as docs/terminal.svg.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { spawn } from '@lydell/node-pty';
import { VITE_APP } from '../tests/support/vite-app.mjs';

const COMMANDS = [
  ['add', 'path-alias', 'tanstack-query', '--yes'],
  ['remove', 'path-alias'],
];
const COLUMNS = 92;
const [CHARACTER_WIDTH, LINE_HEIGHT, MARGIN] = [7.9, 18, 16];
const COLOURS = { 31: '#ff7b72', 32: '#7ee787', 33: '#e3b341', 36: '#79c0ff', 39: undefined };

const checkout = path.join(import.meta.dirname, '..');
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'xo-screenshot-'));
const cwd = path.join(scratch, 'app');

function run(args) {
  const env = { PATH: process.env.PATH, HOME: scratch, TERM: 'xterm-256color' };
  const terminal = spawn(process.execPath, [path.join(checkout, 'dist/xo.js'), ...args], { cols: COLUMNS, cwd, env });
  let printed = '';
  terminal.onData((text) => (printed += text));
  return new Promise((resolve, reject) =>
    terminal.onExit(({ exitCode }) => (exitCode === 0 ? resolve(printed) : reject(new Error(printed)))),
  );
}

/** Rows of [text, style] pairs, wrapped as the terminal wraps them. */
function rowsOf(printed) {
  const rows = [[]];
  let style = {};
  let column = 0;
  for (const [, code, character] of printed.replaceAll('\r', '').matchAll(/\p{Cc}\[(\d+)m|([\s\S])/gu)) {
    if (code in COLOURS) style = { ...style, fill: COLOURS[code] };
    else if (code) style = { ...style, isBold: code === '1', isDim: code === '2' };
    if (code) continue;
    if (character === '\n' || column === COLUMNS) {
      rows.push([]);
      column = 0;
    }
    if (character === '\n') continue;
    column++;
    const last = rows.at(-1).at(-1);
    if (last?.[1] === style) last[0] += character;
    else rows.at(-1).push([character, style]);
  }
  return rows;
}

function draw(rows) {
  const span = ([text, { fill, isBold, isDim }]) => {
    const attributes = [fill && ` fill="${fill}"`, isBold && ' font-weight="bold"', isDim && ' fill-opacity=".6"'];
    return `<tspan${attributes.filter(Boolean).join('')}>${text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</tspan>`;
  };
  const lines = rows.map(
    (row, index) =>
      `<text x="${MARGIN}" y="${MARGIN + (index + 0.75) * LINE_HEIGHT}" xml:space="preserve">${row.map(span).join('')}</text>`,
  );
  const [width, height] = [COLUMNS * CHARACTER_WIDTH, rows.length * LINE_HEIGHT].map((size) =>
    Math.ceil(size + 2 * MARGIN),
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="Menlo, Consolas, monospace" font-size="13" fill="#e6edf3">
<title>xo in a terminal</title>
<rect width="100%" height="100%" rx="8" fill="#161b22"/>
${lines.join('\n')}
</svg>
`;
}

try {
  for (const [file, text] of Object.entries(VITE_APP)) {
    fs.mkdirSync(path.dirname(path.join(cwd, file)), { recursive: true });
    fs.writeFileSync(path.join(cwd, file), text);
  }
  const shown = [];
  for (const args of COMMANDS) shown.push(`\x1b[36m$\x1b[39m xo ${args.join(' ')}\n${await run(args)}`);
  fs.writeFileSync(path.join(checkout, 'docs/terminal.svg'), draw(rowsOf(shown.join('\n').trimEnd())));
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
