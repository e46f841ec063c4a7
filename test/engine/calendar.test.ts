import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Calendar } from '../../engine/landscape/calendar.js';
import { UnitEvent } from '../../engine/landscape/events.js';

it('a calendar keeps events by date and then as they were added, and leaves its copies alone', () => {
  const edits = fc.array(fc.tuple(fc.nat(9), fc.nat(1000)), { minLength: 600, maxLength: 900 });
  const check = (dates, edits) => {
    const calendar = new Calendar();
    const copies = [];
    let added = [];
    edits.forEach(([kind, number], id) => {
      if (kind < 2 && added.length > 0) {
        const event = added[number % added.length];
        calendar.remove(1, event);
        calendar.remove(1, event);
        added = added.filter((each) => each !== event);
      } else {
        added = [...added, new UnitEvent(number % dates, { id })];
        calendar.add(1, added.at(-1));
      }
      if (id % 200 === 0) copies.push([calendar.copy(), added]);
    });
    const ids = (events) => events.map(({ info }) => info.id);
    for (const [each, events] of [...copies, [calendar, added]]) {
      const sorted = events.toSorted((a, b) => a.seconds - b.seconds);
      expect(ids(each.between(1))).toEqual(ids(sorted));
      expect(ids(each.between(1, 1, 200))).toEqual(ids(sorted.filter(({ seconds }) => seconds >= 1 && seconds <= 200)));
    }
  };
  fc.assert(fc.property(fc.constantFrom(1, 3, 1000), edits, check), { seed: 1, numRuns: 30 });
});
