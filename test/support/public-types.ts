import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './node-process.js';

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** Leaves out what a user cannot see: the file that a type is in, and whether that file exports it. */
const print = (node: ts.Node) =>
  printer
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replace(/import\("[^"]+"\)\./g, '')
    .replace(/^ *private .*\n/gm, '');

const isTopLevel = (node: ts.Node) =>
  ts.isVariableDeclaration(node) || (node.parent !== undefined && ts.isSourceFile(node.parent));

/** The names that a built declaration file exports, then every declaration of ours that they lead to. */
export function publicTypes(entry: string): string {
  const file = join(ROOT, entry);
  const program = ts.createProgram([file], { module: ts.ModuleKind.Node16, types: [] });
  const checker = program.getTypeChecker();
  const reached = new Set<ts.Node>();

  function reach(symbol: ts.Symbol | undefined): void {
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const declaration of target?.declarations ?? []) {
      const isOurs = !program.isSourceFileDefaultLibrary(declaration.getSourceFile());
      if (!isOurs || !isTopLevel(declaration) || reached.has(declaration)) continue;
      reached.add(declaration);
      visit(declaration);
    }
  }

  function visit(node: ts.Node): void {
    if (ts.isIdentifier(node)) reach(checker.getSymbolAtLocation(node));
    node.forEachChild(visit);
  }

  const source = program.getSourceFile(file);
  const module = source && checker.getSymbolAtLocation(source);
  if (!module) throw new Error(`${entry} is missing: run npm run compile.`);
  const exported = checker.getExportsOfModule(module);
  exported.forEach(reach);
  const names = exported.map(({ name }) => `export ${name}`).sort();
  return `${[names.join('\n'), ...[...reached].map(print).sort()].join('\n\n')}\n`;
}
