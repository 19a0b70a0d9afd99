import { lineEndingOf, withLineEnding } from '../../../base/lines';
import { compileRegex } from '../../../base/regex';
import type { Edit, EditUnit, Effect, Scope } from '../../../engine/effects';
import { replace } from '../../../formats/text/replace';
import { renderRegex, renderReplacement } from '../../../templates/handlebars/as-text';
import type { ActionOf } from '../schema';

export function planReplace(action: ActionOf<'replace'>, { fields }: Scope): Effect {
  const target = fields.file('target', action.target);
  const pattern = renderRegex(action.search, fields.data, fields.options('search'));
  const search = fields.filled('search', action.search, pattern);
  const replacement = renderReplacement(action.replace, fields.data, fields.options('replace'));
  const flags = fields.text('flags', action.flags);
  const regex = compileRegex(search, flags);
  const apply: Edit['apply'] = (text, warn) => {
    const replaced = replace(text ?? '', { search, replacement, flags });
    if (replaced === undefined) warn(`${regex} matches nothing in ${target}, so nothing was replaced.`);
    return replaced;
  };
  const add = (text = ''): string => replace(text, { search, replacement, flags }) ?? text;
  const units = (): EditUnit[] => [replacedUnit(String(regex), replacement, add)];
  return { kind: 'edit', summary: target, target, creates: false, apply, units };
}

/** What was replaced is lost, so all that an update can do is exchange the text that was put in. */
function replacedUnit(regex: string, replacement: string, add: EditUnit['add']): EditUnit {
  const old = ownText(replacement);
  return {
    slot: regex,
    value: replacement,
    label: `what ${regex} put in`,
    find: (text) => (!old || text.includes(withLineEnding(old.text, lineEndingOf(text))) ? 'here' : 'gone'),
    add,
    remove: () => undefined,
    replaceWith(text, next) {
      const fresh = ownText(next.value);
      const ending = lineEndingOf(text);
      const around = old && fresh?.groups === old.groups ? text.split(withLineEnding(old.text, ending)) : [];
      // Text that stands in several places can't be told from the user's own.
      if (fresh && around.length === 2) return around.join(withLineEnding(fresh.text, ending));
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
