import type { Unit } from '../landscape/unit.js';
import type { Column } from '../variables/column.js';
import type { Scope } from './scope.js';

/** Why `source` has no value yet at the present time, and what to do. `reader` is the unit being computed, if known. */
export function explainUnwritten(scope: Scope, column: Column, key: string, source: Unit, reader?: Unit): string {
  const { producer } = column.info;
  const earlier = `${key}.previous(unit)`;
  if (scope.stage !== 'runStep')
    return `No step is under way in ${scope.stage}. Read ${key}.latest(unit) or ${earlier}.`;
  if (producer !== scope.id) {
    switch (scope.turnOf(producer)) {
      case 'to come':
        return `${producer}, which produces it, runs after ${scope.id}. Register it with { before: '${scope.id}' }, or read ${earlier}.`;
      case 'not due':
        return `${producer}, which produces it, does not run at this date. Read ${key}.latest(unit).value, or give both the same period.`;
      case 'done':
        return `${producer} ran, and gave ${source} no value. Set it there, or ask ${key}.has(unit) first.`;
    }
  }
  const { ordering, cycles, givenOrders } = scope.store.landscape;
  const position = (unit: Unit): number => ordering.units.findIndex(({ serial }) => serial === unit.serial);
  const target = (reader ? [reader] : source.to).find(
    (unit) => unit.classInfo === source.classInfo && position(unit) <= position(source),
  );
  if (!target) return `Call ${key}.set for ${source} first, or read ${earlier} for its value one step ago.`;
  if (cycles[source.serial] === cycles[target.serial]) {
    const loop =
      source.serial === target.serial
        ? `${source} flows into itself`
        : `${source} and ${target} are on a cycle of links`;
    return `${loop}, so no order puts every unit after those upstream. Remove a link, or read ${earlier} of the upstream units.`;
  }
  const given = [source, target].some((unit) => !Number.isNaN(givenOrders[unit.serial]));
  if (!given)
    return `A unit upstream of ${source} has a given order that puts it after ${target}. Leave the orders out to have them derived from the links.`;
  return (
    `${source} has order ${source.order} and flows into ${target}, which has order ${target.order}. ` +
    'Leave the orders out to have them derived from the links.'
  );
}
