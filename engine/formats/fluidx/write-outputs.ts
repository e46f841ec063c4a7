import type { Observer, OutputSet } from '../description.js';
import { CSV_OBSERVER } from '../outputs/observers.js';
import { element } from '../text/xml.js';
import type { DatasetInfo } from './dataset-info.js';
import { checkName } from './write-domain.js';

export const paramsXml = (params: Readonly<Record<string, string>>): string[] =>
  Object.entries(params).map(([name, value]) => element('param', { name: checkName(name, 'parameter'), value }));

/** The `monitoring` element: the dataset's observers, and one in place of each set of 1.x outputs. */
export function monitoringXml(info: DatasetInfo | undefined): string {
  const observers = [...(info?.observers ?? []), ...(info?.outputSets.map(asObserver) ?? [])];
  return element(
    'monitoring',
    {},
    observers.map(({ id, enabled, params }) =>
      element('observer', { ID: id, enabled: Number(enabled) }, paramsXml(params)),
    ),
  );
}

function asObserver({ place, files, name, unitClass, ids, variables, precision }: OutputSet): Observer {
  const set = name.replaceAll('.', '_');
  const params = {
    [`format.${set}.colsep`]: files.colsep || '\t',
    [`format.${set}.commentchar`]: files.commentchar || '%',
    [`format.${set}.date`]: files.dtformat || 'ISO',
    [`format.${set}.float-format`]: 'fixed',
    [`format.${set}.precision`]: String(precision),
    ...(files.header && { [`format.${set}.header`]: files.header }),
    [`set.${set}.format`]: set,
    [`set.${set}.unitsclass`]: unitClass,
    [`set.${set}.unitsIDs`]: ids,
    [`set.${set}.vars`]: variables.replaceAll('[]', ''),
  };
  return { place, id: CSV_OBSERVER, enabled: true, params };
}

export function datastoreXml(info: DatasetInfo | undefined): string {
  const items = info?.datastore ?? [];
  return element(
    'datastore',
    {},
    items.map(({ id, type, source, unitClass }) => element('dataitem', { id, type, source, unitsclass: unitClass })),
  );
}
