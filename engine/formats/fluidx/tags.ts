import { describe, suggest } from '../../message-text.js';
import type { DatasetDescription } from '../description.js';
import { parseId } from '../text/numbers.js';
import { fileError, placeOf, type TextFile } from '../text/places.js';
import type { XmlAttributes, XmlReader } from '../text/xml.js';

/** Reads one kind of child element, and returns the reader of its content. */
type Children = Record<string, (tag: Tag) => XmlReader | undefined | void>;

/** More warnings would tell the user nothing new, and a file may hold millions of elements. */
const MAX_WARNINGS = 1000;

/** A file being read into a description. */
export class FluidxFile {
  /** The file without its text, which the description must not keep alive. */
  readonly file: { readonly name: string };

  constructor(
    { name }: TextFile,
    readonly into: DatasetDescription,
  ) {
    this.file = { name };
  }

  /** The reader of an element with these children. Any other is skipped with a warning. */
  reader(children: Children): XmlReader {
    const known = new Map(Object.entries(children));
    return {
      child: (name, attributes, line) => {
        const tag = new Tag(this, name, attributes, line);
        const read = known.get(name);
        if (read) return read(tag);
        if (this.into.warnings.length >= MAX_WARNINGS) return;
        this.into.warnings.push(
          `${tag.place}: <${name}> has no meaning here, and was left out. ${suggest(name, known.keys())}`,
        );
      },
    };
  }
}

/** An opening tag, whose attributes are read with errors that name its place. */
export class Tag {
  constructor(
    readonly source: FluidxFile,
    readonly name: string,
    readonly attributes: XmlAttributes,
    readonly line: number,
  ) {}

  get place(): string {
    return placeOf(this.source.file, this.line);
  }

  fail(text: string): never {
    throw fileError('bad-dataset', this.place, text);
  }

  /** An attribute that must be there, and not blank. */
  text(key: string): string {
    const value = this.attributes[key]?.trim();
    if (value) return value;
    const near = Object.keys(this.attributes).find(
      (other) => other !== key && other.toLowerCase() === key.toLowerCase(),
    );
    return this.fail(`<${this.name}> has no ${key}. ${near ? `Write ${key} in place of ${near}.` : `Add ${key}="…".`}`);
  }

  integer(key: string, min: number): number {
    return this.parseInteger(this.text(key), min, key);
  }

  parseInteger(text: string, min: number, what: string): number {
    const number = parseId(text);
    if (Number.isSafeInteger(number) && number! >= min) return number!;
    const bound = Number.isFinite(min) ? ` of ${min} or more` : '';
    return this.fail(`the ${what} of <${this.name}> is ${describe(text.trim())}. Give a whole number${bound}.`);
  }

  oneOf<const T extends string>(key: string, choices: readonly T[], fallback?: T): T {
    const value = (fallback === undefined ? this.text(key) : this.attributes[key]?.trim() || fallback) as T;
    if (choices.includes(value)) return value;
    return this.fail(`the ${key} of <${this.name}> is ${describe(value)}. It must be one of ${choices.join(', ')}.`);
  }

  get enabled(): boolean {
    return ['1', 'true'].includes(this.oneOf('enabled', ['1', 'true', '0', 'false'], '1'));
  }

  get hasClass(): boolean {
    return Boolean(this.attributes.unitsclass?.trim() || this.attributes.unitclass?.trim());
  }

  /** The unit class, under either spelling. */
  get unitClass(): string {
    const key = 'unitclass' in this.attributes && !('unitsclass' in this.attributes) ? 'unitclass' : 'unitsclass';
    this.source.into.classSpellings.add(key);
    return this.text(key);
  }

  /** The reader of the `param` elements inside this one. */
  params(params: Record<string, string>): XmlReader {
    return this.source.reader({ param: (tag) => void (params[tag.text('name')] = tag.attributes.value ?? '') });
  }
}
