import type { ParserOptions, ParserPlugin } from '@babel/parser';
import type { File, ImportDeclaration, Node } from '@babel/types';
import { messageOf, XoError } from '../../base/errors';
import { load } from '../../base/libraries';
import type { SyntaxProblem } from '../format';
import { type Span, splitLines } from '../text/splices';
import { type ScriptBlock, scriptBlocksOf } from './script-blocks';

/** One name that an import brings in. `imported` is `default` or `*` for those forms. */
export interface Binding {
  from: string;
  imported: string;
  local: string;
  isType: boolean;
}

export interface BoundName extends Binding {
  declaration: ImportDeclaration;
  specifier: ImportDeclaration['specifiers'][number];
}

/** A script block with its syntax tree. Offsets and lines in the tree count from the start of the whole file. */
export interface Script extends ScriptBlock {
  module: File;
}

/** With no `module`, the code can't be read. With both, it can be read but is not valid, as with a name declared twice. */
interface Parsed {
  module?: File;
  problem?: SyntaxProblem;
}

// The parser recovers from these too, but they mean that it misread the file.
const FATAL = /^(?:Unexpected(?:Token|Keyword)|Unterminated|Missing|Unwrapped)/;
// TypeScript accepts these, or leaves them to its settings.
const TOLERATED =
  /^(?:UnsupportedParameterDecorator|DecoratorAbstractMethod|DeclareClassFieldHasInitializer|ImportAttributesUseAssert)$/;
const PROPOSALS: ParserPlugin[] = [
  'decoratorAutoAccessors',
  'deprecatedImportAssert',
  'deferredImportEvaluation',
  'sourcePhaseImports',
  'exportDefaultFrom',
];

// One run reads the same text several times: to find an edit, to make it, and to check the result.
const RECENT_LIMIT = 6;
const recent: { text: string; file: string; start: number; parsed: Parsed }[] = [];

/** Parses one block of `text`. Offsets count from the start of `text`. The tree is shared, so callers must not change it. */
function parseBlock(text: string, file: string, block: ScriptBlock): File {
  const { module, problem } = parseLeniently(text, file, block);
  if (module) return module;
  throw new XoError('INVALID_TARGET', `This does not parse as JavaScript or TypeScript: ${problem?.reason}.`, {
    place: `${file}:${problem?.line}`,
    hint: `Fix ${file} at that line, then try again.`,
  });
}

/** Parses all the code in a script or a component. Refuses a file in another language. */
export function parseScripts(text: string, file: string): Script[] {
  const blocks = scriptBlocksOf(text, file);
  if (blocks) return blocks.map((block) => ({ ...block, module: parseBlock(text, file, block) }));
  throw new XoError('INVALID_TARGET', 'This is not a JavaScript, TypeScript, Vue, Svelte or Astro file.', {
    place: file,
    hint: 'Check the target of this action. For other languages, use an action such as "lines" or "inject".',
  });
}

/** Never throws, and parses a text that it has just seen only once. */
export function parseLeniently(text: string, file: string, block: ScriptBlock): Parsed {
  const known = recent.find((entry) => entry.file === file && entry.start === block.start && entry.text === text);
  if (known) return known.parsed;
  const parsed = parseInAnyDialect(text, file, block);
  recent.unshift({ text, file, start: block.start, parsed });
  recent.splice(RECENT_LIMIT);
  return parsed;
}

function parseInAnyDialect(text: string, file: string, block: ScriptBlock): Parsed {
  let best: Parsed | undefined;
  for (const dialect of dialectsOf(file, block)) {
    const parsed = parseInDialect(text, block, dialect);
    // Types in a JavaScript file can be read, but unless it is marked as Flow, nothing says that they can be run.
    const isForeign = best && isTyped(dialect) && block.language.startsWith('js') && !/@(?:no)?flow\b/.test(text);
    if (!parsed.problem) return isForeign ? { ...best, ...parsed } : parsed;
    // Of the dialects that fail, the one that reads furthest is the one that the file is written in.
    const readsFurther = parsed.problem.line > (best?.problem?.line ?? 0);
    if (!best?.module && (parsed.module || readsFurther)) best = parsed;
  }
  return best ?? {};
}

function isTyped({ plugins = [] }: ParserOptions): boolean {
  return plugins.flat().some((plugin) => plugin === 'flow' || plugin === 'typescript');
}

function parseInDialect(text: string, { start, end, kind }: ScriptBlock, dialect: ParserOptions): Parsed {
  const linesAbove = splitLines(text.slice(0, start));
  try {
    const module = load.babelParser().parse(text.slice(start, end), {
      ...dialect,
      startIndex: start,
      startLine: linesAbove.length,
      startColumn: linesAbove.at(-1)?.length ?? 0,
      errorRecovery: true,
      attachComment: false,
      allowUndeclaredExports: true,
      allowReturnOutsideFunction: dialect.sourceType === 'script' || kind === 'instance',
      allowNewTargetOutsideFunction: dialect.sourceType === 'script',
    });
    const errors = (module.errors ?? []).filter((error) => !TOLERATED.test(error.reasonCode));
    const fatal = errors.find((error) => FATAL.test(error.reasonCode));
    if (fatal) return { problem: problemOf(fatal) };
    return errors[0] ? { module, problem: problemOf(errors[0]) } : { module };
  } catch (error) {
    return { problem: problemOf(error) };
  }
}

function problemOf(error: unknown): SyntaxProblem {
  const message = messageOf(error);
  const [, reason = message, line = 1, column = 0] = /^(.*?)\.? \((\d+):(\d+)\)$/s.exec(message) ?? [];
  return { line: Number(line), column: Number(column) + 1, reason };
}

/** The likeliest first, so that nearly every file is parsed once. */
function dialectsOf(file: string, { language, kind }: ScriptBlock): ParserOptions[] {
  const typescript: ParserPlugin = ['typescript', { dts: /\.d\.(?:[^./]+\.)?[cm]?ts$/i.test(file) }];
  const javascript: ParserPlugin[][] = [['jsx'], ['jsx', 'flow'], ['jsx', typescript]];
  const languages = { js: javascript, jsx: javascript, ts: [[typescript]], tsx: [[typescript, 'jsx']] }[language];
  // A script, unlike a module, may be in sloppy mode and may return from its top level.
  const isModule = kind !== 'file' || /\.m[jt]s$/i.test(file);
  const sourceTypes = (['module', 'script'] as const).filter((type) =>
    type === 'module' ? !/\.cjs$/i.test(file) : !isModule,
  );
  return languages.flatMap((plugins) =>
    sourceTypes.flatMap((sourceType) =>
      ['decorators-legacy', 'decorators'].map((decorators) => ({
        sourceType,
        plugins: [...plugins, decorators, ...PROPOSALS] as ParserPlugin[],
      })),
    ),
  );
}

export function rangeOf(node: { start?: number | null; end?: number | null }): Span {
  return { start: node.start ?? 0, end: node.end ?? 0 };
}

/** In code without semicolons, the one that guards the next line is no part of this statement. */
export function statementRange(text: string, node: Node): Span {
  const { start, end } = rangeOf(node);
  if (text[end - 1] !== ';') return { start, end };
  const body = text.slice(start, end - 1);
  const trimmed = body.trimEnd();
  return /[\r\n]/.test(body.slice(trimmed.length)) ? { start, end: start + trimmed.length } : { start, end };
}

export function importsOf(module: File): ImportDeclaration[] {
  return module.program.body.filter((statement) => statement.type === 'ImportDeclaration');
}

export function importsTypes(node: { importKind?: string | null }): boolean {
  return node.importKind === 'type' || node.importKind === 'typeof';
}

export function bindingsOf(module: File): BoundName[] {
  return importsOf(module).flatMap((declaration) =>
    declaration.specifiers.map((specifier): BoundName => {
      const isNamed = specifier.type === 'ImportSpecifier';
      const unnamed = specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*';
      return {
        from: declaration.source.value,
        imported: isNamed ? nameOf(specifier.imported) : unnamed,
        local: specifier.local.name,
        isType: importsTypes(declaration) || (isNamed && importsTypes(specifier)),
        declaration,
        specifier,
      };
    }),
  );
}

/** Whether both give the same export the same name, as a type or not. */
export function isSameBinding(a: Binding, b: Binding): boolean {
  return a.from === b.from && a.imported === b.imported && a.local === b.local;
}

export function declaredNames(node: Node | null | undefined): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'ExportNamedDeclaration':
      return declaredNames(node.declaration);
    case 'ExportDefaultDeclaration':
      return node.declaration.type === 'Identifier' ? [] : declaredNames(node.declaration);
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => declaredNames(id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
    case 'TSImportEqualsDeclaration':
      return declaredNames(node.id);
    case 'ObjectPattern':
      return node.properties.flatMap((part) => declaredNames(part.type === 'RestElement' ? part : part.value));
    case 'ArrayPattern':
      return node.elements.flatMap(declaredNames);
    case 'AssignmentPattern':
      return declaredNames(node.left);
    case 'RestElement':
      return declaredNames(node.argument);
    default:
      return [];
  }
}

export function nameOf(node: Extract<Node, { type: 'Identifier' | 'StringLiteral' }>): string {
  return node.type === 'Identifier' ? node.name : node.value;
}
