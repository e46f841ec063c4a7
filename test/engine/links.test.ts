import fc from 'fast-check';
import { expect, it } from 'vitest';
import { OUTGOING, Links, INCOMING } from '../../engine/landscape/links.js';

it('links keep their order of creation, however many are removed and put back', () => {
  const unit = fc.nat(3);
  const edits = fc.array(fc.tuple(fc.nat(99), unit, unit, fc.nat()), { minLength: 1500, maxLength: 1500 });
  const check = (edits) => {
    let links = new Links();
    const all = [];
    for (const [i, [kind, source, target, pick]] of edits.entries()) {
      const active = (test) => all.filter((link) => link.active && test(link));
      const oldest = active((link) => link.source === source && link.target === target)[0];
      expect(links.oldestBetween(source, target)).toBe(oldest?.number);
      if (i === 1300) links = links.copy();
      else if (i % 500 >= 495) {
        const link = all[pick % all.length];
        links.setActive(link.number, (link.active = true));
      } else if (oldest && kind > 10) links.setActive(oldest.number, (oldest.active = false));
      else {
        all.push({ number: links.next, source, target, active: true });
        links.add(source, target);
      }
      const { starts, items } = links.compress(4, INCOMING, (neighbour) => neighbour);
      expect(`${links.of(source, OUTGOING)} ${items.subarray(starts[target], starts[target + 1])}`).toBe(
        `${active((link) => link.source === source).map(({ number }) => number)} ` +
          `${active((link) => link.target === target).map((link) => link.source)}`,
      );
    }
  };
  fc.assert(fc.property(edits, check), { seed: 1, numRuns: 4, endOnFailure: true });
});
