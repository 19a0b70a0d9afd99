import { XoError } from '../../base/errors';
import { lineEndingOf, withLineEnding } from '../../base/lines';
import { compileRegex, withRegexTimeLimit } from '../../base/regex';
import type { EditUnit, TextEdit } from '../edit';
import { findInAnyLayout, fitted } from './search';
import { applySplices, endingFor, isBlank, withLineFeeds } from './splices';

interface ReplaceOptions {
  /** A regex's source. */
  search: string;
  /** As for `String.replace`, with `$1` and `$<name>`. */
  replacement: string;
  flags: string;
  /** No match is an error, not a warning. */
  required?: boolean | undefined;
}

/** Replaces what a regex matches. */
export function replaceEdit(options: ReplaceOptions, file: string): TextEdit {
  const regex = compileRegex(options.search, options.flags);
  const add = (text = ''): string => replace(text, options) ?? text;
  return {
    apply(text, warn) {
      const replaced = replace(text ?? '', options);
      if (replaced !== undefined) return replaced;
      if (options.required) {
        throw new XoError('MARKER_NOT_FOUND', `${regex} matches nothing in this file.`, {
          place: file,
          hint: `Make the change in ${file} by hand, or correct the action's "search".`,
        });
      }
      warn(`${regex} matches nothing in ${file}, so nothing was replaced.`);
      return undefined;
    },
    units: () => [{ ...replacedUnit(String(regex), options.replacement, add, file), ...reversalOf(options, file) }],
  };
}

/** Undefined when nothing matches. */
export function replace(text: string, { search, replacement, flags }: ReplaceOptions): string | undefined {
  const regex = compileRegex(search, flags);
  const ending = endingFor(text, replacement);
  const attempt = (subject: string, insert: string): string | undefined =>
    subject.search(regex) < 0 ? undefined : subject.replace(regex, insert);
  return withRegexTimeLimit(regex, () => {
    // Authors write `\n` for a line break, so a file with CRLF throughout is searched as if it had LF.
    if (text.includes('\r\n') && !/\r(?!\n)|(?<!\r)\n/.test(text) && !/\r|\\(?:r|x0d|u000d)/i.test(search)) {
      const result = attempt(withLineEnding(text, '\n'), replacement);
      return result === undefined ? undefined : withLineEnding(result, ending);
    }
    // A search that names `\r` is about line endings, and one that asks for no other takes its replacement as it is.
    const convertsEndings = /^(?:\\r|\r)\??(?:\\n|\n)\??$/.test(search);
    return attempt(text, convertsEndings ? replacement : withLineEnding(replacement, ending));
  });
}

/** A replacement can be reversed if it met the same text everywhere, and its result can be told from the rest. */
function reversalOf(options: ReplaceOptions, file: string): Pick<EditUnit, 'previous' | 'restore'> {
  const resultOf = (match: string): string => replace(match, options) ?? '';
  return {
    previous(text) {
      const regex = compileRegex(options.search, options.flags);
      const plain = withLineFeeds(text);
      const all = withRegexTimeLimit(regex, () => plain.match(regex)) ?? [];
      const [match, count] = [all[0], regex.global ? all.length : 1];
      if (match === undefined || plain.includes(resultOf(match))) return undefined;
      const previous = `${count} ${match}`;
      const proof = this.restore?.(replace(plain, options) ?? '', previous);
      return proof === plain ? previous : undefined;
    },
    restore(text, previous) {
      const [, count, match = ''] = /^(\d+) (.*)$/s.exec(previous) ?? [];
      const [result, ending] = [resultOf(match), lineEndingOf(text)];
      const swap = (from: string, to: string): string | undefined => {
        const around = isBlank(from) ? [] : text.split(withLineEnding(from, ending));
        if (around.length - 1 === Number(count)) return around.join(withLineEnding(to, ending));
        const [found, second] = around.length === 1 && count === '1' ? findInAnyLayout(text, from, file) : [];
        const insert = found && !second && to && withLineEnding(fitted(to, found), ending);
        return found && insert ? applySplices(text, [{ ...found, insert }]) : undefined;
      };
      // Later runs may have put their own text between a marker and the text that was added to it.
      const added = match && result.split(match).filter(Boolean).length === 1 && result.includes(match);
      return swap(result, match) ?? (added ? swap(result.replace(match, ''), '') : undefined);
    },
  };
}

/** An update exchanges the text that was put in. */
function replacedUnit(regex: string, replacement: string, add: EditUnit['add'], file: string): EditUnit {
  const old = ownText(replacement);
  return {
    slot: regex,
    value: replacement,
    label: `what ${regex} put in`,
    find(text) {
      if (!old || text.includes(withLineEnding(old.text, lineEndingOf(text)))) return 'here';
      return findInAnyLayout(text, old.text, file).length > 0 ? 'here' : 'gone';
    },
    add,
    remove: () => undefined,
    replaceWith(text, next) {
      const fresh = ownText(next.value);
      const ending = lineEndingOf(text);
      const around = old && fresh?.groups === old.groups ? text.split(withLineEnding(old.text, ending)) : [];
      // Text that stands in several places can't be told from the user's own.
      if (fresh && around.length === 2) return around.join(withLineEnding(fresh.text, ending));
      const [match, second] = old && around.length === 1 ? findInAnyLayout(text, old.text, file) : [];
      if (fresh && match && !second) {
        return applySplices(text, [{ ...match, insert: withLineEnding(fitted(fresh.text, match), ending) }]);
      }
      const again = next.add(text);
      return again === text ? undefined : again;
    },
  };
}

/** The text of a replacement that is one run of text, with any groups before and after it. */
function ownText(replacement: string): { text: string; groups: string } | undefined {
  const group = String.raw`(?:\$(?:\d\d?|&|<[^>]*>))*`;
  const [, before, text, after] =
    new RegExp(String.raw`^(${group})((?:\$\$|[^$])+)(${group})$`).exec(replacement) ?? [];
  return text?.trim() ? { text: text.replaceAll('$$', '$'), groups: `${before} ${after}` } : undefined;
}
