// npm run docs: writes docs/reference/ from the doc comments in the built declarations, or into the folder that is given.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Application, ReflectionKind } from 'typedoc';
import { MarkdownPageEvent } from 'typedoc-plugin-markdown';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const [out = join(ROOT, 'docs', 'reference')] = process.argv.slice(2);

const MARKDOWN = 'typedoc-plugin-markdown';
const PAGES = [
  {
    file: 'dist/engine/api.d.ts',
    page: 'package',
    name: 'Reference: the package',
    summary: "Each of these names is a global in a notebook, and an export of `'thalweg'` in a script.",
    // This plugin adds the types that public ones use and that are not exported. It can be loaded only once.
    options: { plugin: [MARKDOWN, 'typedoc-plugin-missing-exports'], placeInternalsInOwningModule: true },
  },
  {
    file: 'dist/kernel/cells/globals.d.ts',
    page: 'notebook',
    name: 'Reference: the globals of a notebook',
    summary: 'These names exist only in a notebook.',
    options: { plugin: [MARKDOWN] },
  },
];

/** Sections and headings that only repeat what the signature above or below them says. */
const REPEATS = /^#+ (?:(?:Type Parameters|Inherited from|Overrides)\n\n(?:.+\n)+\n?|(?:Get|Set|Call) Signature\n\n)/gm;

for (const { file, page, name, summary, options } of PAGES) {
  const app = await Application.bootstrapWithPlugins({
    name,
    entryPoints: [join(ROOT, file).replaceAll('\\', '/')],
    tsconfig: join(ROOT, 'test', 'docs', 'tsconfig.json'),
    ...options,
    out,
    cleanOutputDir: false,
    router: 'module',
    entryFileName: page,
    readme: 'none',
    logLevel: 'Warn',
    disableSources: true,
    disableGit: true,
    excludeExternals: true,
    skipErrorChecking: true,
    groupOrder: ['Functions', 'Variables', 'Classes', 'Interfaces', '*'],
    hidePageHeader: true,
    useCodeBlocks: true,
    expandParameters: true,
    expandObjects: true,
    parametersFormat: 'table',
    interfacePropertiesFormat: 'table',
    classPropertiesFormat: 'table',
    typeAliasPropertiesFormat: 'table',
    typeDeclarationFormat: 'table',
    tableColumnSettings: { hideInherited: true, hideOverrides: true, hideModifiers: true },
  });
  const introduction = [
    `${summary} [The API by purpose](../api.md) lists them, and is the better place to start.`,
    'A type that is not in that list is here only to explain another one. It cannot be imported.',
    '<!-- Written by `npm run docs` from the doc comments. Edit those, and not this file. -->',
  ].join('\n');
  app.renderer.on(MarkdownPageEvent.END, (event) => {
    event.contents = event.contents.replace(REPEATS, '').replace(/\n\n/, `\n\n${introduction}\n\n`);
  });
  const project = await app.convert();
  if (!project) throw new Error(`${file} could not be read.`);
  // The plugin also lists an inherited accessor by itself, outside its class.
  for (const stray of project.getChildrenByKind(ReflectionKind.Accessor)) project.removeReflection(stray);
  project.groups = project.groups.filter(({ title }) => title !== 'Accessors');
  await app.generateOutputs(project);
  if (app.logger.hasErrors()) throw new Error(`The reference of ${file} could not be written.`);
}
