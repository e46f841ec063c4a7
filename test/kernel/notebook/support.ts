import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { notebookOf } from '../../browser/notebook.js';
import { folder } from '../../engine/formats/support.js';
import { COMMAND } from '../../support/jupyter.js';

/** Runs the built command in a folder. */
export const thalweg = (cwd: string, ...args: string[]) =>
  new Promise<{ status: number; stdout: string; stderr: string }>((resolve) =>
    execFile(process.execPath, [COMMAND, ...args], { cwd }, (error, stdout, stderr) =>
      resolve({ status: error ? Number(error.code) : 0, stdout, stderr }),
    ),
  );

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** A notebook of code, in which a cell that starts with `md:` is Markdown and one with `@tag ` has that tag. */
export function documentOf(sources: string[]) {
  const document = notebookOf(sources);
  const cells = document.cells.map((cell) => {
    const [, tag, source] = /^(?:@(\S+) )?([^]*)/.exec(cell.source)!;
    if (source.startsWith('md:')) return { id: cell.id, cell_type: 'markdown', source: source.slice(3), metadata: {} };
    return { ...cell, source, metadata: tag ? { tags: [tag] } : {} };
  });
  return { ...document, cells };
}

/** A new folder with the notebook a.ipynb and some files. */
export function project(sources: string[], files: Record<string, string> = {}) {
  const dir = folder();
  const all = { ...files, 'a.ipynb': JSON.stringify(documentOf(sources)) };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(dir, name), text);
  return dir;
}

export const RAIN = `date,rain\n${[0, 4, 9, 2, 0, 0, 0, 0, 0].map((mm, h) => `2024-06-01 0${h}:00,${mm}\n`).join('')}`;

/** A small analysis, which reads rain.csv. */
export const STORM = [
  `const k = 0.2;
const rain = await readSeries('rain.csv');
const sim = simulation({ begin: '2024-06-01', steps: 8, deltaT: '1h' });
sim.addUnit('SU', 1).connectTo(sim.addUnit('SU', 2));
sim.register(seriesGenerator(rain, { unitClass: 'SU', name: 'rain', measure: 'mm', method: 'hold' }));
sim.register({
  id: 'tank', unitClass: 'SU', requires: { rain: 'mm' }, produces: { q: { measure: 'mm', initial: 0 } },
  runStep({ units }, { rain, q }) {
    for (const u of units) q.set(u, (1 - k) * q.previous(u) + k * (rain.get(u) + q.sumFrom(u)));
  },
});`,
  `sim.run();\nplot(sim, 'q');`,
];
