// Measures Intonate beside its peers, and can rewrite the figures in docs/performance.md and the README.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeProcessor, replaceSection } from '../support/page.ts';
import { type Arguments, parseArguments } from './arguments.ts';
import { readClips, syntheticClips } from './clips.ts';
import { headlineOf } from './headline.ts';
import type { Section } from './section.ts';
import { accuracy } from './sections/accuracy.ts';
import { blocks } from './sections/blocks.ts';
import { garbage } from './sections/garbage.ts';
import { loop } from './sections/loop.ts';
import { memory } from './sections/memory.ts';
import { notes } from './sections/notes.ts';
import { quality } from './sections/quality.ts';
import { against, servers } from './sections/servers.ts';
import { engines, speed } from './sections/speed.ts';
import { startup } from './sections/startup.ts';
import { streams } from './sections/streams.ts';
import { type Table, toJson, toMarkdown, toText } from './table.ts';

const SECTIONS: Record<string, Section> = {
  notes,
  speed,
  engines,
  quality,
  accuracy,
  blocks,
  garbage,
  startup,
  memory,
  loop,
  streams,
  servers,
  against,
};
const PAGE = new URL('../../docs/performance.md', import.meta.url);
const README = new URL('../../README.md', import.meta.url);

async function main(
  { clips: clipsFolder, only, json, write, takes, ...given }: Arguments,
  folder: string,
): Promise<void> {
  const clips = clipsFolder ? await readClips(clipsFolder) : syntheticClips();
  const singers = `${clips.length} ${clipsFolder ? 'recording' : 'synthetic singer'}${clips.length > 1 ? 's' : ''}`;
  const machine = describeMachine();
  if (!json) console.log(machine);

  const tables: Table[] = [];
  for (const name of only ?? (given.against ? ['against'] : Object.keys(SECTIONS))) {
    for (const table of await SECTIONS[name]({ ...given, takes, clips, singers, folder })) {
      if (!json) console.log(`\n${toText(table)}`);
      tables.push(table);
    }
  }
  if (json) {
    const byName = Object.fromEntries(tables.map((table) => [table.name, toJson(table)]));
    console.log(JSON.stringify({ machine, ...byName }, undefined, 2));
  }
  if (write) writePage(machine, tables);
}

function describeMachine(): string {
  const cores = `${availableParallelism()} cores of ${describeProcessor()}`;
  // It tells a reader how far to trust the timings. Windows has none.
  const [load] = loadavg();
  const busy = process.platform === 'win32' ? '' : ` The load average at the start was ${load.toFixed(1)}.`;
  return `Measured on ${cores}, with Node ${process.versions.node}.${busy}`;
}

function writePage(machine: string, tables: Table[]): void {
  replaceSection(PAGE, 'machine', machine);
  for (const table of tables.filter(({ isPrintedOnly }) => !isPrintedOnly)) {
    if (table.rows.length > 0) replaceSection(PAGE, table.name, toMarkdown(table));
    else console.warn(`bench: "${table.name}" was not measured, so the page keeps the table that it had.`);
  }
  replaceSection(README, 'headline', headlineOf(readFileSync(PAGE, 'utf8')));
}

const given = parseArguments(Object.keys(SECTIONS));
const folder = mkdtempSync(join(tmpdir(), 'intonate-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
// Without a handler, Ctrl-C would skip the line above and leave large files behind.
process.on('SIGINT', () => process.exit(130));
await main(given, folder).catch((error: Error) => {
  console.error(`bench: ${error.message}`);
  process.exitCode = 1;
});
