// A notebook's Markdown and stored HTML, made safe to show.
import DOMPurify from 'dompurify';
import hljs from 'highlight.js/lib/core';
import bash from 'highlight.js/lib/languages/bash';
import json from 'highlight.js/lib/languages/json';
import python from 'highlight.js/lib/languages/python';
import typescript from 'highlight.js/lib/languages/typescript';
import xml from 'highlight.js/lib/languages/xml';
import katex from 'katex';
import { Marked, type TokenizerAndRendererExtension } from 'marked';
import { escapeMarkup } from '../../engine/views/shared/format.js';
import { element } from '../draw/dom.js';
import { plainAddress } from '../export/assemble.js';

for (const [name, language] of Object.entries({ bash, json, python, typescript, xml }))
  hljs.registerLanguage(name, language);
hljs.registerAliases(['js', 'javascript'], { languageName: 'typescript' });

/** The forms that JupyterLab knows. In a line, a dollar before a space or after one is money, not maths. */
const DISPLAYED = /^(?:\$\$([^]+?)\$\$|\\\\\[([^]+?)\\\\\]|(\\begin\{([a-z]+\*?)\}[^]+?\\end\{\4\}))/i;
const INLINE = /^(?:\$((?:\\.|[^\\$])+?)(?<!\s)\$(?!\d)|\$ ((?:\\.|[^\\$\n])+?) \$|\\\\\((.+?)\\\\\))/;

/** Takes formulas out before Markdown reads their stars and underscores. They are typeset after the sanitizing. */
const mathExtension = (level: 'block' | 'inline'): TokenizerAndRendererExtension => ({
  name: `${level}-maths`,
  level,
  start: (source) => (level === 'block' ? /\n(\$\$|\\begin\{)/ : /\$|\\\\[[(]|\\begin\{/).exec(source)?.index,
  tokenizer(source) {
    const displayed = DISPLAYED.exec(source);
    const match = displayed ?? (level === 'inline' ? INLINE.exec(source) : null);
    return match ? { type: `${level}-maths`, raw: match[0], text: match.slice(1).find(Boolean), displayed } : undefined;
  },
  renderer: ({ text, displayed }) =>
    `<span data-maths="${displayed ? 'block' : 'inline'}">${escapeMarkup(text)}</span>`,
});

const markdown = new Marked({ extensions: [mathExtension('block'), mathExtension('inline')] });

export function codeBlock(source: string, language = ''): HTMLElement {
  const block = element('pre', 'page-code', source);
  if (hljs.getLanguage(language)) block.innerHTML = hljs.highlight(source, { language, ignoreIllegals: true }).value;
  return block;
}

/** HTML with no script, no form, no style sheet and no reference to another file. */
export function fromHtml(html: string, images: Record<string, string> = {}): DocumentFragment {
  const clean =
    DOMPurify.sanitize(html, {
      RETURN_DOM_FRAGMENT: true,
      USE_PROFILES: { html: true, svg: true },
      FORBID_TAGS: ['style', 'form', 'button', 'textarea', 'select', 'dialog', 'audio', 'video', 'source', 'image'],
      FORBID_ATTR: ['srcset', 'background', 'poster', 'popover'],
      ALLOWED_URI_REGEXP: /^(?:(?:https?|mailto|attachment):|[^a-z]|[a-z+.-]+(?:[^a-z+.\-:]|$))/i,
    }) ?? new DocumentFragment();
  for (const input of clean.querySelectorAll('input')) if (input.type !== 'checkbox') input.remove();
  for (const styled of clean.querySelectorAll('[style*="url(" i]')) styled.removeAttribute('style');
  for (const link of clean.querySelectorAll('a')) link.setAttribute('rel', 'noopener noreferrer');
  for (const image of clean.querySelectorAll('img')) {
    const address = plainAddress(image.getAttribute('src') ?? '');
    if (Object.hasOwn(images, address)) image.src = images[address];
    else if (!address.startsWith('data:'))
      image.replaceWith(element('span', 'page-absent', `Picture not included: ${image.alt || address}`));
  }
  return clean;
}

export function fromMarkdown(source: string, images?: Record<string, string>): HTMLElement {
  const node = element('div', 'page-prose', fromHtml(markdown.parse(source, { async: false }), images));
  for (const heading of node.querySelectorAll('h1, h2, h3, h4, h5, h6'))
    heading.id ||= heading.textContent!.trim().replaceAll(' ', '-');
  for (const span of node.querySelectorAll<HTMLElement>('[data-maths]')) {
    const displayMode = span.dataset.maths === 'block';
    katex.render(span.textContent!, span, { displayMode, throwOnError: false, strict: false, maxSize: 50 });
  }
  for (const code of node.querySelectorAll('pre > code'))
    code.parentElement!.replaceWith(codeBlock(code.textContent!.trimEnd(), /language-(\S+)/.exec(code.className)?.[1]));
  return node;
}
