import type TS from '@tslab/typescript-for-tslab';
import { boundNames, parse, ts, walk } from './compiler.js';

const VALUE = 1;
const TYPE = 2;

interface Reference {
  name: string;
  meaning: number;
  start: number;
}

/** What the checker is told of one name from an earlier cell. A `declare global` block has the empty name. */
export interface Declaration {
  name: string;
  /** Whether it declares a value, a type or both, as bits. */
  meaning: number;
  kind: TS.SyntaxKind;
  text: string;
  /** Where `text` holds its own name, and the outer names that it relies on. */
  references: Reference[];
}

function ownName(statement: TS.Statement): TS.Identifier | undefined {
  let name: TS.Node | undefined = (statement as TS.DeclarationStatement).name;
  if (ts.isVariableStatement(statement)) name = statement.declarationList.declarations[0].name;
  if (statement.flags & ts.NodeFlags.GlobalAugmentation) return undefined;
  if (ts.isImportDeclaration(statement)) {
    const bindings = statement.importClause?.namedBindings;
    name = bindings && (ts.isNamespaceImport(bindings) ? bindings : bindings.elements[0]).name;
  }
  return name && ts.isIdentifier(name) ? name : undefined;
}

function meaningOf(statement: TS.Statement): number {
  if (ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement)) return TYPE;
  return ts.isVariableStatement(statement) || ts.isFunctionDeclaration(statement) ? VALUE : VALUE | TYPE;
}

function outerReferences(statement: TS.Statement): Reference[] {
  const inner = new Set<string>();
  const references: Reference[] = [];
  const reference = (node: TS.Node, meaning: number): void => {
    if (ts.isQualifiedName(node)) reference(node.left, meaning);
    else if (ts.isPropertyAccessExpression(node)) reference(node.expression, meaning);
    else if (ts.isIdentifier(node)) references.push({ name: node.text, meaning, start: node.getStart() });
  };
  walk(statement, (node) => {
    if (ts.isTypeParameterDeclaration(node)) inner.add(`${TYPE}${node.name.text}`);
    else if (ts.isParameter(node)) for (const name of boundNames(node.name)) inner.add(`${VALUE}${name}`);
    else if (ts.isTypeReferenceNode(node)) reference(node.typeName, TYPE);
    else if (ts.isTypeQueryNode(node)) reference(node.exprName, VALUE);
    else if (ts.isImportEqualsDeclaration(node)) reference(node.moduleReference, VALUE | TYPE);
    else if (ts.isExpressionWithTypeArguments(node)) reference(node.expression, VALUE | TYPE);
    else if (ts.isComputedPropertyName(node)) reference(node.expression, VALUE);
    else if (ts.isVariableDeclaration(node) && node.initializer) reference(node.initializer, VALUE);
  });
  return references.filter(({ name, meaning }) => !inner.has(`${meaning}${name}`));
}

/** Reads one statement that declares at most one name. */
export function declaration(text: string): Declaration {
  const [statement] = parse(text, 'earlier.d.ts').statements;
  const own = ownName(statement);
  const meaning = meaningOf(statement);
  const references = outerReferences(statement);
  if (own) references.push({ name: own.text, meaning, start: own.getStart() });
  return { name: own?.text ?? '', meaning, kind: statement.kind, text, references };
}

/** The declaration of one imported name; `imported` is `*` for a whole module. */
export function importDeclaration(specifier: string, imported: string, local: string, typeOnly = false): Declaration {
  const binding = imported === '*' ? `* as ${local}` : `{ ${imported} as ${local} }`;
  return declaration(`import ${typeOnly ? 'type ' : ''}${binding} from ${JSON.stringify(specifier)};`);
}

/** Splits a declaration file into one declaration for each name. Leaves out its imports and exports. */
export function splitDeclarations(text: string): Declaration[] {
  return parse(text, 'cell.d.ts').statements.flatMap((statement) => {
    if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) return [];
    // Cells emit a `const enum` as a plain one.
    if (!ts.isVariableStatement(statement)) return declaration(statement.getFullText().replace(/const (?=enum )/g, ''));
    const variables = statement.declarationList.declarations;
    const opening = text.slice(statement.pos, variables.pos);
    return variables.map((variable) => declaration(`${opening}${variable.getFullText()};`));
  });
}

function renamed(original: Declaration, old: Pick<Declaration, 'name' | 'meaning'>, name: string): Declaration {
  const places = original.references.filter(
    (reference) => reference.name === old.name && reference.meaning & old.meaning,
  );
  let { text } = original;
  for (const { start } of places.sort((a, b) => b.start - a.start)) {
    text = text.slice(0, start) + name + text.slice(start + old.name.length);
  }
  return places.length ? declaration(text) : original;
}

/** Puts the imports from one module in one statement, since the compiler resolves each statement for each request. */
function joinDeclarations(declarations: Declaration[]): string {
  const imports = new Map<string, string>();
  const others: string[] = [];
  for (const { text } of declarations) {
    const [, binding, from] = /^import \{ (\S+ as \S+) \} (from .*)$/.exec(text) ?? [];
    if (binding) imports.set(from, `${imports.get(from) ?? ''}${binding}, `);
    else others.push(text);
  }
  return [...[...imports].map(([from, bindings]) => `import { ${bindings}} ${from}`), ...others].join('\n');
}

/** Whether a name was given to a replaced declaration, which other declarations still need. */
export const isReplacedName = (name: string): boolean => /\$was\d+$/.test(name);

/** The current declarations of a notebook. */
export class Declarations {
  private readonly byName = new Map<string, Declaration[]>();
  /** Imports and global blocks. They are always given, so that the compiler's list of files does not change. */
  private readonly alwaysIncluded = new Set<Declaration>();
  /** For each name, the declarations that refer to it. */
  private readonly dependents = new Map<string, Set<Declaration>>();
  private readonly builtIn: Set<Declaration>;
  private replacements = 0;

  constructor(builtIn: Declaration[]) {
    this.builtIn = new Set(builtIn);
    for (const entry of builtIn) this.insert(entry);
  }

  /** Every declared name. */
  names(): string[] {
    return [...this.byName.keys()];
  }

  /**
   * The declarations that some code needs, except those of the names in `without`. Giving the checker only these
   * keeps a cell as quick in a long notebook as in a short one.
   */
  neededBy(code: string, without: readonly string[] = []): string {
    const names = new Set<string>(code.match(/[\p{ID_Start}$_][\p{ID_Continue}$]*/gu));
    const reached = new Set(this.alwaysIncluded);
    for (const { references } of this.alwaysIncluded) for (const { name } of references) names.add(name);
    for (const name of names) {
      for (const entry of this.byName.get(name) ?? []) {
        reached.add(entry);
        for (const reference of entry.references) names.add(reference.name);
      }
    }
    return joinDeclarations([...reached].filter(({ name }) => !without.includes(name)));
  }

  /** Adds a cell's declarations, in place of earlier ones of the same names. */
  add(incoming: Declaration[]): void {
    const replaced = new Map<Declaration, Declaration>();
    for (const next of incoming) {
      for (const old of this.byName.get(next.name) ?? []) {
        if (next.name ? old.meaning & next.meaning : old.text === next.text) replaced.set(old, next);
      }
    }
    const added = incoming.filter(({ name }) => name && !this.byName.has(name));
    for (const old of replaced.keys()) this.remove(old);

    // If a class or a type is declared again, its dependents use the new one. Other dependents keep their old type.
    const stillNeeded = [...replaced].filter(([old, next]) => {
      const runAgain = old.kind === next.kind && old.kind !== ts.SyntaxKind.FunctionDeclaration;
      return old.name && (this.builtIn.has(old) || !runAgain) && this.dependents.get(old.name)?.size;
    });
    const suffix = `$was${++this.replacements}`;
    for (const [old] of stillNeeded) this.insert(old);
    for (const [old] of stillNeeded) this.redirect(old, old.name + suffix);
    for (const next of added) this.redirect(next, `globalThis.${next.name}`);
    for (const next of incoming) this.insert(next);
  }

  private redirect(old: Declaration, name: string): void {
    for (const dependent of [...(this.dependents.get(old.name) ?? [])]) {
      this.remove(dependent);
      this.insert(renamed(dependent, old, name));
    }
  }

  private insert(entry: Declaration): void {
    this.byName.set(entry.name, [...(this.byName.get(entry.name) ?? []), entry]);
    if (!entry.name || entry.kind === ts.SyntaxKind.ImportDeclaration) this.alwaysIncluded.add(entry);
    for (const { name } of entry.references)
      this.dependents.set(name, (this.dependents.get(name) ?? new Set()).add(entry));
  }

  private remove(entry: Declaration): void {
    const rest = this.byName.get(entry.name)!.filter((other) => other !== entry);
    if (rest.length) this.byName.set(entry.name, rest);
    else this.byName.delete(entry.name);
    this.alwaysIncluded.delete(entry);
    for (const { name } of entry.references) this.dependents.get(name)?.delete(entry);
  }
}
