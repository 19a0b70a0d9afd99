import type { Template } from '../handlebars/template';

const COMMENT = /^@?(?:rem(?:\s|$)|::)/i;
/** A command that would take in the rest of the line, with the lines that are joined to it. */
const IF_OR_FOR = /(?:^|[&|(])\s*@?(?:if|for)\s/i;

/**
 * `cmd /c` reads only one line, so the lines of a command are joined with `&&`: each runs if the one before succeeded.
 * A batch file would not do, because there `%` has other rules, and a `.cmd` program such as npm never returns.
 */
export function joinLines(script: string, template: Pick<Template, 'error'>): string {
  if (!/[\r\n]/.test(script)) return script;
  const refuse = (problem: string): never => {
    const hint = 'Write it on one line, split it into several command actions, or use a script action.';
    throw template.error(0, `cmd.exe can't run this command of several lines: ${problem}.`, hint);
  };
  const lines = logicalLines(script);
  if (lines.length <= 1) return lines.join('');
  const changed = new Set<string>();
  const parts = lines.map((line) => {
    const syntax = syntaxOf(line);
    if (syntax.includes('"')) refuse('a quote is not closed on its line');
    if (syntax.endsWith('(')) refuse('a block in parentheses spans lines');
    const stale = [...changed].find((name) => ['%', ':'].some((end) => line.toLowerCase().includes(`%${name}${end}`)));
    if (stale) refuse(`%${stale}% would be read before the lines above it have run`);
    for (const name of variablesChangedBy(line)) changed.add(name);
    if (/&\s*@?rem\s/i.test(syntax)) refuse('a comment at the end of a line would hide the next line');
    if (IF_OR_FOR.test(syntax)) return `(${line})`;
    if (!/(?<![<>])&|\|\|/.test(syntax.replaceAll('&&', ''))) return line;
    if (/[^\s&|(]\s*\(/.test(syntax)) refuse('a line with & or || has parentheses as text, without a ^ before each');
    return `(${line})`;
  });
  // A space before `&&` would become part of what `echo` prints and `set` stores.
  return parts.join('&& ');
}

/** The lines that hold commands. One that ends in `^`, `&&` or `|` goes on in the next. */
function logicalLines(script: string): string[] {
  const lines: string[] = [];
  let start = '';
  for (const written of script.split(/\r\n?|\n/)) {
    if (!start && COMMENT.test(written.trim())) continue;
    const line = start + written;
    if (syntaxOf(line).endsWith('^')) start = line.slice(0, -1);
    else if (/[&|]$/.test(syntaxOf(line).trimEnd())) start = `${line} `;
    else {
      lines.push(line.trim());
      start = '';
    }
  }
  return [...lines, start.trim()].filter((line) => line !== '');
}

/** `line` with a letter in place of whatever is quoted or escaped. */
function syntaxOf(line: string): string {
  return line.replace(/"[^"]*"|\^./g, 'x');
}

/** In lower case. cmd.exe expands every `%NAME%` of the joined line before it runs any of it. */
function variablesChangedBy(line: string): string[] {
  const set = [...line.matchAll(/\bset\s+(?:\/[ap]\s+)?"?(\w+)=/gi)].map(([, name = '']) => name.toLowerCase());
  return ['errorlevel', ...set, ...(/(?:^|[&(]\s*)(?:cd|chdir|pushd|popd)\b/i.test(line) ? ['cd'] : [])];
}
