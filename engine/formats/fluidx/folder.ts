import { host } from '../../host/index.js';
import { isNotFound, systemCode } from '../../host/file-errors.js';
import { join, resolve } from '../../host/paths.js';
import { compareText } from '../../compare-text.js';
import { ThalwegError } from '../../errors.js';
import { listOf } from '../../message-text.js';
import { DatasetDescription } from '../description.js';
import { warnIfGarbled } from '../text/decode.js';
import { explainNotFound, readError, readText } from '../text/file.js';
import { fileError, type TextFile } from '../text/places.js';
import { readFluidx } from './read.js';

const PROJECT_FILES = ['openfluid-project.json', 'openfluid-project.conf', '.openfluidprj'];

/** Names with a leading dot are left by editors and by macOS, beside the real files. */
export const withExtension = (names: string[], ending: RegExp): string[] =>
  names.filter((name) => ending.test(name) && !name.startsWith('.')).sort(compareText);

/** Reads the files of a dataset, or of a project's IN folder. */
export async function readFolder(
  given: string,
  encoding?: string,
): Promise<{ dir: string; description: DatasetDescription }> {
  let dir = given;
  let names = await list(dir);
  const isProject =
    names.some((name) => PROJECT_FILES.includes(name)) || withExtension(names, /\.(fluidx|xml)$/i).length === 0;
  if (isProject && names.includes('IN')) names = await list((dir = join(dir, 'IN')));

  const read = async (files: string[]): Promise<TextFile[]> => {
    const texts = [];
    for (const name of files) texts.push(await readText(join(dir, name), { encoding }));
    return texts;
  };
  let files = await read(withExtension(names, /\.fluidx$/i));
  // Only 1.6 also reads *.xml. Beside a 2.x dataset they are lists of gauges, or left from before a conversion.
  if (!files.some(({ text }) => /<scheduling\s/.test(text))) {
    files = [...files, ...(await read(withExtension(names, /\.xml$/i)))].sort((a, b) => compareText(a.name, b.name));
  }
  if (files.length === 0) {
    const holds = names.length > 0 ? `It holds ${listOf(names)}.` : 'It is empty.';
    throw fileError(
      'not-a-dataset',
      dir,
      `there is no .fluidx file here. ${holds} Name a dataset's or a project's folder.`,
    );
  }
  const description = new DatasetDescription();
  for (const file of files) {
    warnIfGarbled(file, (text) => description.warnings.push(text));
    await readFluidx(file, description);
  }
  return { dir: resolve(dir), description };
}

async function list(dir: string): Promise<string[]> {
  try {
    host.recoverFolder(dir);
    return await host.listFolder(dir);
  } catch (thrown) {
    if (thrown instanceof ThalwegError) throw thrown;
    if (systemCode(thrown) === 'ENOTDIR') {
      throw new ThalwegError(
        'not-a-dataset',
        `${dir} is a file, and a dataset is a folder. Name the folder that holds it.`,
      );
    }
    if (isNotFound(thrown)) throw new ThalwegError('missing-file', `The dataset ${dir} ${await explainNotFound(dir)}`);
    throw readError(dir, thrown);
  }
}
