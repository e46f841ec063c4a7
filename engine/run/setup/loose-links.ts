import { getOrAdd } from '../../arrays.js';
import type { Landscape } from '../../landscape/landscape.js';
import { OUTGOING, INCOMING } from '../../landscape/links.js';
import { count, listOf, suggest } from '../../message-text.js';
import type { Diagnostic } from '../../model/checks.js';

/** A warning for each file and class with links that still wait for a unit. One layer alone may well be run. */
export function warnOfLooseLinks(landscape: Landscape): Diagnostic[] {
  const { units } = landscape.registry;
  const groups = new Map<string, { file: string; unitClass: string; links: string[] }>();
  for (const relation of ['flow', 'family'] as const) {
    const records = landscape.links[relation];
    for (const [number, file] of landscape.looseLinks[relation]) {
      const [source, target] = [units[records.otherEnd(number, INCOMING)], units[records.otherEnd(number, OUTGOING)]];
      const { unitClass } = landscape.has(target) ? source : target;
      const group = getOrAdd(groups, `${file}\n${unitClass}`, () => ({ file, unitClass, links: [] }));
      group.links.push(`${source} ${relation === 'flow' ? 'to' : 'in'} ${target}`);
    }
  }
  return [...groups.values()].map(({ file, unitClass, links }) => {
    const hint = suggest(unitClass, landscape.classNames);
    const cause = landscape.hasClass(unitClass)
      ? `The class ${unitClass} has no unit with such an id. Add what is missing, or correct the file.`
      : `There is no class '${unitClass}'. ${hint.startsWith('Did') ? hint : 'Load its layer too, or correct the file.'}`;
    const message = `${file} has ${count(links.length, 'link')} with no unit at one end, left out for now: ${listOf(links)}. ${cause}`;
    return { code: 'dangling-link', severity: 'warning', message };
  });
}
