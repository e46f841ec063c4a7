import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Locator, Page } from 'playwright-core';
import { unpackNumbers } from '../../engine/views/shared/number-lists.js';
import type { GraphView } from '../../engine/views/stored/graph.js';

/** How many of a graph's pixels have each opaque colour, by `#rrggbb`. */
export function canvasColors(output: Locator) {
  return output.locator('canvas').evaluate((node: HTMLCanvasElement) => {
    const { data } = node.getContext('2d')!.getImageData(0, 0, node.width, node.height);
    const counts: Record<string, number> = {};
    for (let i = 0; i < data.length; i += 4) {
      if (data[i + 3] < 255) continue;
      const color = `#${((data[i] << 16) | (data[i + 1] << 8) | data[i + 2]).toString(16).padStart(6, '0')}`;
      counts[color] = (counts[color] ?? 0) + 1;
    }
    return counts;
  });
}

/** Moves the mouse onto a unit of a graph that has not been zoomed or moved, and gives the tooltip's text. */
export async function hoverUnit(output: Locator, view: GraphView, name: string) {
  const [classes, ids, x, y] = (['classes', 'ids', 'x', 'y'] as const).map((key) => unpackNumbers(view.units[key]));
  const unit = ids.findIndex((id, i) => `${view.classes[classes[i]].name}#${id}` === name);
  const canvas = output.locator('canvas');
  const { width, height } = (await canvas.boundingBox())!;
  const k = Math.min(width / view.width, height / view.height);
  await canvas.hover({
    position: { x: width / 2 + (x[unit] - view.width / 2) * k, y: height / 2 + (y[unit] - view.height / 2) * k },
  });
  return output.locator('.thalweg-tooltip:visible').innerText();
}

/** The traces that plotly has drawn. */
export function plotted(output: Locator): Promise<{ name: string; x: string[]; y: number[] }[]> {
  return output.locator('.js-plotly-plot').evaluate((node) => node['data'].map(({ name, x, y }) => ({ name, x, y })));
}

/** Moves the mouse to a share of the way across a chart's first panel, and gives the tooltip's text. */
export async function hoverChart(output: Locator, share: number) {
  const panel = output.locator('.nsewdrag').first();
  const { width, height } = (await panel.boundingBox())!;
  await panel.hover({ position: { x: width * share, y: height / 2 }, force: true });
  const lines = output.locator('.hoverlayer text');
  await lines.first().waitFor();
  return (await lines.allTextContents()).join('\n');
}

/** Clicks a button that saves a file, and gives the file. */
export async function download(button: Locator) {
  const [file] = await Promise.all([button.page().waitForEvent('download'), button.click()]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

/** Opens a page from the disk, with every request blocked. The list fills with whatever it tries or throws. */
export async function visit(beside: Page, file: string, bypassCSP = false) {
  const page = await beside
    .context()
    .browser()!
    .newPage({ viewport: { width: 1000, height: 900 }, offline: true, bypassCSP });
  const [address, faults] = [pathToFileURL(file).href, [] as string[]];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  await page.route(
    (url) => url.href !== address,
    (route) => (faults.push(route.request().url()), route.abort()),
  );
  await page.goto(address);
  await page.waitForFunction(() => document.querySelector('main') && !document.querySelector('[data-state=waiting]'));
  return { page, faults };
}
