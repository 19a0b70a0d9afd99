import { withLineEnding } from '../../base/lines';
import { compileRegex, withRegexTimeLimit } from '../../base/regex';
import { endingFor } from './splices';

interface ReplaceEdit {
  /** A regex's source. */
  search: string;
  /** As for `String.replace`, with `$1` and `$<name>`. */
  replacement: string;
  flags: string;
}

/** Undefined when nothing matches. */
export function replace(text: string, { search, replacement, flags }: ReplaceEdit): string | undefined {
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
