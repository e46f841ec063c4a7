import { describe, expect, it } from 'vitest';
import { addLinks, addUnits } from '../../../engine/index.js';
import { blank, fixture, refused, scratch, warnings } from './support.js';

const SU = { unitClass: 'SU' };

describe('tables', () => {
  it('give units, attributes and links, and keep the spelling of a code', async () => {
    const sim = blank();
    const [first, second] = await addUnits(sim, fixture('units.csv'), SU);
    expect([first.attributes, first.to]).toEqual([{ area: 20000.5, crop: 'vigne égrappée', code: 7 }, [second]]);
    const codes = [];
    sim.register({
      id: 'read',
      ...SU,
      attributes: { code: { type: 'string' } },
      runStep: (_, { code }) => void codes.push(code.get(first)),
    });
    sim.step();
    expect(codes).toEqual(['007']);
  });

  it('are read as a spreadsheet saves them, with classes and places', async () => {
    const text =
      'Parcelles du bassin;;;;\r\n\r\nClass;ID;area;lon;lat;note\r\nSU;1;2,5;3,31;43,49;"a;\r\nb"\r\nRS;1;NA;3,32;43,5;\r\n';
    const sim = blank();
    const [field, reach] = await addUnits(sim, scratch('units.csv', text));
    expect([`${field}`, field.attribute('area'), field.attribute('note'), field.geometry.coordinates]).toEqual([
      'SU#1',
      2.5,
      'a;\nb',
      [3.31, 43.49],
    ]);
    expect([`${reach}`, reach.hasAttribute('area'), sim.coordinates]).toEqual(['RS#1', false, 'degrees']);
  });

  it('take a list of bare ids for a list, not for a decimal number', async () => {
    const [first] = await addUnits(blank(), scratch('units.csv', 'id;to\n1;2,3\n2;3\n3;\n'), SU);
    expect(first.to.join()).toBe('SU#2,SU#3');
  });

  it('may give the links first, or parents', async () => {
    const sim = blank();
    await addLinks(sim, fixture('links.csv'));
    await addLinks(sim, scratch('farms.csv', 'childClass,child,parentClass,parent\nSU,1,farm,4\n'));
    await addUnits(sim, fixture('units.csv'), { ...SU, to: false });
    expect([sim.unit('SU', 1).to.join(), sim.addUnit('farm', 4).children.join()]).toEqual(['SU#2,SU#3', 'SU#1']);
  });

  it('point at the slip that turns a column into text', async () => {
    await addUnits(blank(), scratch('units.csv', 'id,area\n1,10\n2,2O\n3,30\n'), SU);
    expect(warnings).toEqual([expect.stringContaining(`line 3: '2O'`)]);
  });

  it('doubt a code page that gives no words', async () => {
    const file = scratch('units.csv', Buffer.from('id,river\n1,\xC2\xEE\xEB\xE3\xE0\n', 'latin1'));
    await addUnits(blank(), file, SU);
    const [unit] = await addUnits(blank(), file, { ...SU, encoding: 'windows-1251' });
    expect([unit.attribute('river'), warnings]).toEqual([
      'Волга',
      [expect.stringContaining(`line 2: a text was read as 'Âîëãà'`)],
    ]);
  });

  it.each([
    [addLinks, 'from,to\n', 'empty-layer', 'no row'],
    [addUnits, 'id,area\n4,1\n4,2\n', 'duplicate-unit', 'line 3: SU#4 is there already, at line 2'],
    [addUnits, 'id,area\n4,1,5\n', 'bad-table', 'line 2: it has 3 cells under 2 names'],
    [addUnits, '4,1\n5,2\n', 'bad-table', 'no line names the columns'],
    [addUnits, 'id,area\n4,"1,250"\n', 'ambiguous-number', '1.25 or 1250'],
    [addLinks, 'from,to\n3,1\n1,2\n', 'duplicate-link', 'SU#1 to SU#2 is there already'],
    [addLinks, 'a,b\n3,1\n', 'unknown-field', 'from and to'],
  ])('are refused when wrong (%#), and nothing changes', async (add, text, code, words) => {
    const sim = blank();
    await addUnits(sim, fixture('units.csv'), SU);
    await refused(sim, () => add(sim, scratch('table.csv', text), SU), code, words);
  });
});
