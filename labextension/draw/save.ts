import { element, svgDataUrl } from './dom.js';

const PNG_SCALE = 2;

/** Buttons that download a picture as SVG and as PNG. */
export function saveTools(title: string, svgOf: () => string | Promise<string>): HTMLElement[] {
  const name =
    title
      .replace(/[^\p{L}\p{N}]+/gu, '-')
      .replace(/^-|-$/g, '')
      .slice(0, 60) || 'picture';
  return (['SVG', 'PNG'] as const).map((format) => {
    const button = element('button', 'tool', format);
    button.title = button.ariaLabel = `Save as ${format}`;
    button.onclick = async () => {
      try {
        const svg = svgDataUrl(await svgOf());
        download(format === 'SVG' ? svg : await pngOf(svg), `${name}.${format.toLowerCase()}`);
      } catch {
        Object.assign(button, { disabled: true, title: 'The picture is damaged. Run its cell again.' });
      }
    };
    return button;
  });
}

export function download(href: string, name: string): void {
  Object.assign(document.createElement('a'), { href, download: name }).click();
}

async function pngOf(src: string): Promise<string> {
  const image = Object.assign(new Image(), { src });
  await image.decode();
  const canvas = document.createElement('canvas');
  [canvas.width, canvas.height] = [image.width * PNG_SCALE, image.height * PNG_SCALE];
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL('image/png');
}
