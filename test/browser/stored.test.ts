import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { VIEW_MIME_TYPES } from '../../labextension/draw/output.js';
import { MAP } from '../engine/views/maps.js';
import { CHART, GRAPH } from '../engine/views/shown.js';
import { hoverChart, hoverUnit, plotted } from './drawn.js';
import { describeInLab } from './lab.js';
import { savedOutputs } from './notebook.js';

// Written once and never again: notebooks that hold such outputs must open in every release.
const FORMAT_1 = ['charts', 'overlays', 'maps', 'debugging', 'conversion', 'experiments', 'cards'].map((name) =>
  JSON.parse(readFileSync(new URL(`format-1/${name}.json`, import.meta.url), 'utf8')),
);
const [charts, overlays, maps, debugging, conversion, experiments, cards] = FORMAT_1;
const sampleOf = (type: string) => FORMAT_1.flat().find((bundle) => type in bundle);
const long = { timeout: 180_000 };

it('each MIME type has a version, and a stored output to be drawn', () => {
  for (const type of VIEW_MIME_TYPES) {
    expect(type).toMatch(/^application\/vnd\.thalweg\.\w+\.v\d+\+json$/);
    expect(sampleOf(type), type).toBeDefined();
  }
});

describeInLab('stored outputs', (open) => {
  it('of format 1 are drawn', long, async () => {
    const cells = [...charts, ...overlays, ...maps, debugging, conversion, ...experiments, cards];
    const notebook = await open(savedOutputs(cells), { kernel: false });
    let cell = 0;
    const next = async () => {
      const output = await notebook.outputs(cell++);
      expect(await output.locator('.thalweg-failure').count()).toBe(0);
      return output;
    };
    expect(await hoverChart(await next(), 0.5)).toContain('SU#1 (outlet) : ');
    expect(await (await next()).locator('.heatmaplayer image').count()).toBe(1);
    expect(await hoverUnit(await next(), charts[2][GRAPH], 'SU#2')).toContain('q (m3/s): 0.02267');

    expect((await plotted(await next())).map(({ name }) => name)).toEqual(['q', 'observed', 'rain (right)']);
    expect(await (await next()).locator('.ytick').allTextContents()).toEqual(['false', 'true']);

    expect(await (await next()).innerText()).toMatch(/cell \(144\)\s+SU \(1\)\s+RS \(1\)\s+well \(1\)/);
    expect(await (await next()).locator('.thalweg-readout').innerText()).toMatch(/^RS#1\s+4.5 m3\/s\s+observed$/);

    const why = await next();
    await why.locator('summary', { hasText: '30 values' }).click();
    await why.getByRole('button', { name: 'Show 14 more' }).waitFor();
    expect(await why.textContent()).toMatch(
      /not reproduced[^]*Math\.random[^]*2\. <b>mean<\/b>[^]*no function produces/,
    );
    expect(await (await next()).textContent()).toMatch(/rain= 2 mm.*read as 0.002 m/);

    expect(await (await next()).locator('.scatterlayer .point').count()).toBe(3);
    expect(await (await next()).locator('.thalweg-legend').innerText()).toMatch(
      /observed\s+best fit\s+run\s+best so far\s+best/,
    );
    expect(await (await next()).locator('.barlayer .point').count()).toBe(4);

    // Cards are HTML, and need only that their class names keep their styles.
    const styled = await next();
    const styles = (selector: string, property: string) =>
      styled.locator(selector).evaluateAll((all, name) => all.map((node) => getComputedStyle(node)[name]), property);
    expect(await styles('.thalweg-card', 'borderLeftWidth')).toEqual(cards.map(() => '3px'));
    expect(new Set(await styles('.thalweg-number', 'textAlign'))).toEqual(new Set(['right']));
    expect(new Set(await styles('.thalweg-badge', 'borderRadius'))).toEqual(new Set(['10px']));
    await notebook.screenshot('stored-cards');
  });

  it('that are damaged, or from a later release, say so and show their plain form', long, async () => {
    const changed = (type: string, from: RegExp, to: string) =>
      JSON.parse(JSON.stringify({ [type]: sampleOf(type)[type] }).replace(from, to));
    const later = (type: string) => changed(type, /\.v1\+json/, '.v2+json');
    const cases: [object, string][] = [
      ...VIEW_MIME_TYPES.flatMap((type): [object, string][] => [
        [later(type), 'A later release of Thalweg made this output'],
        [{ [type]: { title: '', subtitle: '', notes: [] } }, 'its data is damaged'],
        [changed(type, /"title":"[^"]*"/, '"title":null'), 'its data is damaged'],
      ]),
      [changed(CHART, /"values":"[^"]*"/, '"values":"1 2"'), 'has 2 numbers instead of'],
      [changed(GRAPH, /"palette":\[[^\]]*\]/, '"palette":["url(picture.png)"]'), 'a colour is not valid'],
      [changed(MAP, /"deflated":"..../, '"deflated":"'), 'a list of numbers is damaged'],
    ];
    // Every other one has a picture, which is told by its width.
    const picture = (i: number) => ({
      'image/svg+xml': `<svg xmlns="http://www.w3.org/2000/svg" width="${i}" height="9"/>`,
    });
    const outputs = cases.map(([data], i) => ({ ...data, 'text/plain': `text ${i}`, ...(i % 2 && picture(i)) }));
    const notebook = await open(savedOutputs([outputs, { ...later(GRAPH), ...sampleOf(GRAPH) }]), { kernel: false });
    const output = await notebook.outputs(0);
    expect(await output.locator('.thalweg-failure').allTextContents()).toEqual(
      cases.map(([, cause]) => expect.stringContaining(cause)),
    );
    const plain = () =>
      output
        .locator('.thalweg-failure + *')
        .evaluateAll((all) => all.map((node) => node['naturalWidth'] ?? node.textContent));
    await expect.poll(plain, { timeout: 20_000 }).toEqual(cases.map((_, i) => (i % 2 ? i : `text ${i}`)));
    await notebook.scrollTo(0);
    await notebook.screenshot('damaged');
    // An output that has both versions is drawn from the one that is known.
    expect(await (await notebook.outputs(1)).locator('canvas').count()).toBe(1);
  });
});
