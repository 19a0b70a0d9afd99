import { type Segment, toReplacement } from '../../../templates/handlebars/as-text';
import { editTarget, matches, warnOfNoMatch, withEndingOf, withOneEnding } from './edit';
import type { Done, Step } from './step';
import { editTemplate } from './template-file';
import { withoutCopies } from './unique';

export function append(step: Step): Promise<Done> {
  return editTarget(step, (text, name) => {
    const { action } = step;
    const segments = step.renderSegments(editTemplate(step));
    const separator = withEndingOf(text, String(action.separator === undefined ? '\n' : action.separator));
    const isUnique = action.unique !== false;
    if (!action.pattern) {
      const entry = withEndingOf(text, segments.map((segment) => segment.text).join(''));
      const rest = isUnique ? withoutCopies(text, { entry, separator, from: 0, insertAt: text.length }) : text;
      return rest === '' ? entry : rest + separator + entry;
    }

    const pattern = action.pattern instanceof RegExp ? action.pattern : String(action.pattern);
    if (!matches(text, pattern)) {
      warnOfNoMatch(step, pattern, name);
      return text;
    }
    const replacement = withEndingOf(text, toReplacement(segments.map(withSurroundingsAsText)));
    const rest = isUnique ? withoutEarlierEntry(text, pattern, separator, replacement) : text;
    if (rest === '' && text !== '') return text;
    return withOneEnding(text, rest.replace(pattern, `$&${separator.replaceAll('$', '$$$$')}${replacement}`));
  });
}

/** `$'` and `` $` `` would paste in the rest of the file, which no author of `'$'` means. */
function withSurroundingsAsText({ text, from }: Segment): Segment {
  return {
    from,
    text: from === 'author' ? text.replace(/\$[$'`]/g, (pair) => (pair === '$$' ? pair : `$${pair}`)) : text,
  };
}

function withoutEarlierEntry(text: string, pattern: string | RegExp, separator: string, replacement: string): string {
  const first = typeof pattern === 'string' ? pattern : new RegExp(pattern.source, pattern.flags.replace('g', ''));
  const start = typeof first === 'string' ? text.indexOf(first) : text.search(first);
  const after = text.length - start - (text.length - text.replace(first, '').length);
  const replaced = text.replace(first, replacement);
  // The entry as it will be written, with the groups of the first match filled in.
  const entry = replaced.slice(start, replaced.length - after);
  const from = text.length - (text.split(pattern).at(-1) ?? '').length;
  const rest = withoutCopies(text, { entry, separator, from, insertAt: text.length - after });
  return matches(rest, pattern) ? rest : text;
}
