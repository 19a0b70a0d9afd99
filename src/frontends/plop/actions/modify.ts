import { toReplacement } from '../../../templates/handlebars/as-text';
import { editTarget, matches, warnOfNoMatch } from './edit';
import { endedLike, hasMixedEndings, unmixed } from './line-endings';
import type { Done, Step } from './step';
import { editTemplate } from './template-file';

export function modify(step: Step): Promise<Done> {
  return editTarget(step, async (text, name) => {
    const { pattern } = step.action;
    const replacement = toReplacement(step.renderSegments(editTemplate(step)));
    let replaced = text;
    if (typeof pattern === 'string' || pattern instanceof RegExp) {
      // Beside a transform a pattern is often there only because Plop's types ask for one.
      if (!matches(text, pattern) && (replacement || !step.action.transform)) warnOfNoMatch(step, pattern, name);
      replaced = text.replace(pattern, hasMixedEndings(text) ? endedLike(text, replacement) : replacement);
    }
    return unmixed(text, await step.transform(replaced));
  });
}
