import { describe, expect, it } from 'vitest';
import { readSeries, type SeriesOptions } from '../../../engine/index.js';
import { ENCODINGS, file, printed } from './support.js';

const CLEAN = 'date,rain\n2020-03-12 00:00,1.5\n2020-03-13 06:30,-2\n2020-03-14 18:00,1250.25\n';
const DATES = ['2020-03-12T00:00', '2020-03-13T06:30', '2020-03-14T18:00'];
const VALUES = [1.5, -2, 1250.25];

async function rows(content: string | Uint8Array, options?: SeriesOptions) {
  const { times, values } = await readSeries(file(content), options);
  return [times.map((time) => time.toISOString().slice(0, 16)), values];
}

describe('readSeries', () => {
  it.each(Object.entries(ENCODINGS))('reads %s', async (_, encode) => {
    expect(await rows(encode(CLEAN))).toEqual([DATES, VALUES]);
    expect(printed).toEqual([]);
  });

  it.each([
    '2020 03 12 00 00 00\t1.5\n2020 3 13 6 30 0   -2\n% remark\n2020 03 14 18 00 00 1250.25',
    '#datetime rain\n2020-03-12T00:00:00   1.5\n2020-03-13T06:30:00Z\t-2\n2020-03-14T18:00:00 1.25025e3',
    'sep=;\nDate;Pluie\n12/03/2020 00:00;1,5\n;\n13/03/2020 06:30;−2\n14/03/2020 18:00;1 250,25;;',
    'Datum;N\n12.03.2020;1,5\n13.03.2020 06:30;-2\n14.03.2020 18:00;1.250,25',
    'date,rain\n3/12/2020 12:00 AM,1.5\n3/13/2020 6:30 AM,-2\n3/14/2020 6:00 PM,"1,250.25"',
    'date rain\n2020-03-12 1,5\n2020-03-13 06:30 -2\n2020-03-14 18:00 1250,25',
    'station;day;time;rain;flag\nA;2020/03/11;24:00;1.5;ok\nA;2020/03/13;6h30;-2;\nA;2020/03/14;18:00;1250.25;ok',
    '"","when","rain"\n"1","12 Mar 2020",1.5\n"2","13-mars-2020 06:30",-2\n"3","Mar 14, 2020 18:00",1250.25',
    'year,month,day,hour,minute,rain\n2020,3,12,0,0,1.5\n2020,3,13,6,30,-2\n2020,3,14,18,0,1250.25',
    'date,note,rain\n2020-03-12,"two\n\nlines",1.5\n2020-03-13 06:30,"a, b",-2\n2020-03-14 18:00,5" pipe,1250.25',
    '20200312T000000|1.5\n202003130630|-2\n2020-03-14 17:59:59.999|1250.25',
  ])('reads the spelling of %j', async (text) => {
    expect(await rows(text)).toEqual([DATES, VALUES]);
    expect(printed).toEqual([]);
  });

  it('takes the name and the measure from the heading, in Windows-1252 too', async () => {
    const bytes = Buffer.from('date;d\x92\xe9t\xe9 (mm)\n2020-01-01;1\n', 'latin1');
    expect(await readSeries(file(bytes))).toMatchObject({ name: 'd’été', measure: 'mm' });
    expect(await readSeries(file('2020-01-01 1', 'gauge.dat'), { measure: 'm' })).toMatchObject({
      name: 'gauge',
      measure: 'm',
    });
  });

  it('tells of title lines, gaps, repeated dates and likely codes', async () => {
    expect(await rows(`Gauge 3, read on 2021-01-01\nStation,42\n${CLEAN}`)).toEqual([DATES, VALUES]);
    const gappy = 'date,q\n2020-01-01,\n2020-01-02,NA\n2020-01-03,-9999\n2020-01-03,4';
    expect((await rows(gappy))[1]).toEqual([-9999, 4]);
    expect(printed).toEqual(
      [
        /lines 1 and 2: taken for a title/,
        /lines 2 and 3: no value/,
        /line 5: the same date/,
        /line 4.*missing: -9999/,
      ].map((text) => expect.stringMatching(text)),
    );
    expect((await rows(gappy, { missing: -9999 }))[1]).toEqual([4]);
  });

  it.each([
    [
      '03/04/2020,1\n04/04/2020,2',
      /line 1.*2020-04-03 or 2020-03-04.*dateOrder/,
      { dateOrder: 'mdy' },
      [
        ['2020-03-04T00:00', '2020-04-04T00:00'],
        [1, 2],
      ],
    ],
    ['2020-01-01\t1,250', /line 1.*1.25 or 1250.*decimal/, { decimal: '.' }, [['2020-01-01T00:00'], [1250]]],
    ['2020-01-01T02:00+02:00,1', /line 1.*timeZone/, { timeZone: 'utc' }, [['2020-01-01T00:00'], [1]]],
    ['date,P (mm),Q\n2020-01-01,1,2', /'P \(mm\)' and 'Q'.*column/, { column: 'p' }, [['2020-01-01T00:00'], [1]]],
    ['2020 1 2 6 4', /line 1.*dateColumns/, { dateColumns: [1, 2, 3, 4] }, [['2020-01-02T06:00'], [4]]],
    [
      '2020-01-02,1\n2020-01-01,2',
      /line 2.*line 1.*sort: true/,
      { sort: true },
      [
        ['2020-01-01T00:00', '2020-01-02T00:00'],
        [2, 1],
      ],
    ],
  ])('names the option that settles %j', async (text, message, options, result) => {
    await expect(rows(text)).rejects.toThrow(message);
    expect(await rows(text, options as SeriesOptions)).toEqual(result);
  });

  it.each([
    [CLEAN.replace('2020-03-12', '2O20-03-12'), /line 2.*does not read as a date/],
    [CLEAN.replace('03-12', '13-12'), /line 2.*not in the calendar/],
    [CLEAN.replace('-2\n', '2 mm\n'), /line 3: '2 mm' is not a number/],
    [CLEAN.replace('1.5', '1,5'), /line 2: this row has 3 cells.*semicolons/],
    [`${CLEAN}Total,1249.75`, /line 5: 'Total'/],
    [CLEAN.replace('-2\n', '"-2\n'), /line 3: a quote is not closed/],
    ['2020-01-01;1.5\n2020-01-02;2,5', /line 2.*one mark/],
    ['43831,1\n43832,2', /line 1.*day numbers of a spreadsheet/],
    [CLEAN.replace('2020-03-13 06:30', '#REF!'), /line 3: '#REF!'/],
    ['2020-01-01,1,"a\n2020-01-02,2,b"', /line 1/],
    ['# nothing\n', /no row of data/],
    ['PK\x03\x04', /workbook/],
  ])('refuses %j', async (text, message) => {
    await expect(rows(text)).rejects.toThrow(message);
  });
});
