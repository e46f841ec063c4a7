import { formatOnScale, unitLabel } from '../../../engine/views/shared/format.js';
import type { Field, UnitName } from '../../../engine/views/stored/explore.js';
import { element, icon } from '../dom.js';
import { OBSERVED_MARKS } from './hydrograph.js';

/** A charted unit, and its value in the frame. */
export interface UnitValue {
  unit: UnitName;
  color: string;
  value: number;
}

export interface Readout {
  node: HTMLElement;
  show(field: Field | null, unitValues: UnitValue[], live: boolean): void;
}

/** The chart's legend, with the present values. Each of those is a button that asks why. */
export function createReadout(why: (unit: UnitName) => void, remove: (unit: UnitName) => void): Readout {
  const node = element('div', 'readout');
  let built = '';
  let buttons: HTMLButtonElement[] = [];

  function build(field: Field | null, unitValues: UnitValue[]): void {
    buttons = unitValues.map(({ unit }) => Object.assign(element('button', 'value'), { onclick: () => why(unit) }));
    const rows = unitValues.map(({ unit, color }, i) => {
      const line = icon('0 0 16 16', { d: 'M1 8h14', stroke: color, 'stroke-width': 3, 'stroke-linecap': 'round' });
      const drop = Object.assign(element('button', 'drop', '×'), { onclick: () => remove(unit) });
      drop.title = drop.ariaLabel = `Take ${unitLabel(unit)} off the chart`;
      return element(
        'span',
        'key',
        line,
        element('strong', 'unit', unitLabel(unit)),
        buttons[i],
        unitValues.length > 1 ? drop : '',
      );
    });
    const observed = (field?.observed ?? []).map(({ name }, i) => {
      const d = `M4 4${OBSERVED_MARKS[i % OBSERVED_MARKS.length]}`;
      return element('span', 'key', icon('-2 -2 12 12', { d, fill: 'none', stroke: 'currentColor' }), name);
    });
    node.replaceChildren(...rows, ...observed);
  }

  return {
    node,
    show(field, unitValues, live) {
      // The rows are kept between frames, or they could not be clicked while the run plays.
      const layout = JSON.stringify([
        unitValues.map(({ unit, color }) => [unit, color]),
        field?.observed.map(({ name }) => name),
      ]);
      if (layout !== built) build(field, unitValues);
      built = layout;
      unitValues.forEach(({ value }, i) => {
        const known = field !== null && !Number.isNaN(value);
        const asks = known && live && field.times.length > 0;
        buttons[i].textContent = known ? `${formatOnScale(value, field.scale)} ${field.measure}`.trim() : 'no value';
        buttons[i].disabled = !asks;
        buttons[i].title = asks ? 'Why this value?' : '';
      });
    },
  };
}
