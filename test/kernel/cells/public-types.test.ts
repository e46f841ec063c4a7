import { expect, it } from 'vitest';
import { ts } from '../../../kernel/cells/language/compiler.js';
import { adaptHost, checkOptions, globalModules } from '../../../kernel/cells/language/project.js';
import '../../../kernel/node/language/host.js';

// Cells are checked by an older compiler than the one that builds us, and it takes what it cannot read for `any`.
it("has public types that the cells' compiler reads without an error", () => {
  const quiet = () => {};
  const roots = [...globalModules().values()];
  const options = { ...checkOptions(), declaration: true, skipLibCheck: false };
  const host = ts.createWatchCompilerHost(roots, options, ts.sys, ts.createAbstractBuilder, quiet, quiet);
  host.afterProgramCreate = quiet;
  adaptHost(host, []);
  const watch = ts.createWatchProgram(host);
  const program = watch.getProgram().getProgram();
  const ours = program.getSourceFiles().filter(({ fileName }) => /\/dist\/(engine|kernel)\//.test(fileName));
  const errors = ours.flatMap((file) =>
    [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      ({ messageText }) => `${file.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    ),
  );
  watch.close();
  expect(ours.length).toBeGreaterThan(10);
  expect(errors).toEqual([]);
});
