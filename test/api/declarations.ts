// Reads the built declarations as a user's compiler does, and finds all that can be reached from some modules.
import { join } from 'node:path';
import ts from 'typescript';
import { compareText } from '../../engine/compare-text.js';

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
/** Node's own declarations are not loaded, so that a public type that needs them is noticed. Browsers have these too. */
const NODE_GLOBALS = ['AbortSignal'];
const MODIFIERS = /^(export |declare )+/;

function* walk(node: ts.Node): Generator<ts.Node> {
  yield node;
  for (const child of node.getChildren()) if (!ts.isJSDoc(child)) yield* walk(child);
}

const nameOf = (node) => node.name?.getText() ?? '';
const isMember = (node) => ts.isClassElement(node) || ts.isTypeElement(node);
const isHidden = (node) => nameOf(node) === '#private';
const hasDoc = (node) => ts.getJSDocCommentsAndTags(node).some((doc) => ts.isJSDoc(doc) && doc.comment);
const isPrivate = (node) => (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0;

/** Sorts members, which leaves overloads in their order, and takes the file out of `import('./file.js').Name`. */
const tidy: ts.TransformerFactory<ts.Node> = (context) =>
  function visit(node) {
    const { factory } = context;
    const sorted = (members) =>
      members
        .filter((member) => !isHidden(member))
        .sort((a, b) => compareText(nameOf(a), nameOf(b)))
        .map(visit);
    if (ts.isImportTypeNode(node))
      return factory.createTypeReferenceNode(node.qualifier, node.typeArguments?.map(visit));
    if (ts.isStringLiteral(node)) return factory.createStringLiteral(node.text, true);
    if (ts.isTypeLiteralNode(node)) return factory.createTypeLiteralNode(sorted(node.members));
    if (!ts.isInterfaceDeclaration(node) && !ts.isClassDeclaration(node))
      return ts.visitEachChild(node, visit, context);
    const make = ts.isClassDeclaration(node) ? factory.createClassDeclaration : factory.createInterfaceDeclaration;
    const [generics, bases] = [node.typeParameters?.map(visit), node.heritageClauses?.map(visit)];
    return make(node.modifiers, node.name, generics, bases, sorted(node.members));
  };

function print(node: ts.Declaration): string {
  const [tidied] = ts.transform(node, [tidy]).transformed;
  const text = printer.printNode(ts.EmitHint.Unspecified, tidied, node.getSourceFile()).replace(MODIFIERS, '');
  return ts.isVariableDeclaration(node) ? `const ${text};` : text;
}

/** A setter shares its getter's comment, and a type written in place, as in `{ before?: string }`, the one around it. */
function needsDoc(member: ts.Node): boolean {
  if (!isMember(member) || isHidden(member) || ts.isSetAccessor(member) || ts.isIndexSignatureDeclaration(member))
    return false;
  const holder = ts.isTypeLiteralNode(member.parent) ? member.parent.parent : undefined;
  return !holder || ts.isTypeAliasDeclaration(holder) || ts.isVariableDeclaration(holder);
}

/** The text of each module's exports and of the unnamed types behind them, and what is wrong with any of it. */
export function readDeclarations(folder: string, modules: string[]) {
  const files = modules.map((module) => join(folder, module));
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, lib: ['lib.es2023.d.ts'], types: [] });
  const checker = program.getTypeChecker();
  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const exported = files.map((file) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))),
  );
  const named = new Set(exported.flat().map(resolved));
  const reached = new Set(named);
  const faults = new Set<string>();

  function follow(owner: string, reference: ts.Node) {
    if (NODE_GLOBALS.includes(reference.getText())) return;
    const found = checker.getSymbolAtLocation(reference);
    const symbol = found && resolved(found);
    const [declaration] = symbol?.declarations ?? [];
    if (!declaration) return faults.add(`${owner} names ${reference.getText()}, which is internal or missing`);
    const file = declaration.getSourceFile();
    if (symbol.flags & ts.SymbolFlags.TypeParameter || program.isSourceFileDefaultLibrary(file)) return;
    if (program.isSourceFileFromExternalLibrary(file)) faults.add(`${owner} names ${symbol.name}, of another package`);
    else if (symbol.flags & ts.SymbolFlags.Value && !named.has(symbol))
      faults.add(`${owner} names ${symbol.name}, which is internal`);
    else reached.add(symbol);
  }

  for (const symbol of reached) {
    const { name, declarations = [] } = symbol;
    // An alias with no public name only helps to spell another type. Each overload has a hover of its own.
    const isHelper = !named.has(symbol) && symbol.flags & ts.SymbolFlags.TypeAlias;
    if (declarations.length === 0) faults.add('An export is internal or missing');
    if (!isHelper && !declarations.every(hasDoc)) faults.add(`${name} has no doc comment`);
    for (const node of declarations.flatMap((declaration) => [...walk(declaration)])) {
      if (node.kind === ts.SyntaxKind.AnyKeyword) faults.add(`${name} has an any`);
      if (isMember(node) && isPrivate(node)) {
        if (node.name) faults.add(`${name} shows its private ${nameOf(node)}`);
      } else if (needsDoc(node) && !hasDoc(node))
        faults.add(`${name}.${nameOf(node) || 'constructor'} has no doc comment`);
      if (ts.isTypeReferenceNode(node)) follow(name, node.typeName);
      else if (ts.isExpressionWithTypeArguments(node)) follow(name, node.expression);
      else if (ts.isTypeQueryNode(node)) follow(name, node.exprName);
      else if (ts.isImportTypeNode(node)) follow(name, node.qualifier ?? node);
    }
  }

  const isValue = (symbol) =>
    resolved(symbol).flags & ts.SymbolFlags.Value && !symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration);
  const textOf = (symbol) => {
    const { name, flags, declarations = [] } = resolved(symbol);
    const typeOnly = flags & ts.SymbolFlags.Class && !isValue(symbol);
    const notes = [...(name === symbol.name ? [] : [`// As ${symbol.name}`]), ...(typeOnly ? ['// A type only'] : [])];
    return [...notes, ...declarations.map(print)].join('\n');
  };
  const list = (symbols) =>
    symbols
      .map((symbol) => [symbol.name.toLowerCase(), textOf(symbol)])
      .sort((a, b) => compareText(a[0], b[0]) || compareText(a[1], b[1]))
      .map(([, text]) => text);
  return {
    names: [...named].map(({ name }) => name),
    /** The names that are more than types. */
    values: exported
      .flat()
      .filter(isValue)
      .map(({ name }) => name),
    /** The names of a class's or an interface's own members. */
    membersOf: (name: string) =>
      [...[...named].find((symbol) => symbol.name === name).members.keys()].filter((key) => !/^__/.test(key)),
    exports: exported.map(list),
    unnamed: list([...reached].filter((symbol) => !named.has(symbol))),
    faults: [...faults],
  };
}
