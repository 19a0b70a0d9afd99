import { escapeRegex } from '../../../base/regex';
import { textOf } from '../../../tree/text-files';
import { type Action, textsOf } from '../actions/registry';
import type { Generator } from '../generator';
import { sourcePath } from '../generator-files';
import { type GeneratorPlan, plansIn } from '../generator-plan';
import { placeholdersIn } from '../placeholders';
import { namesDerivedFrom } from '../plan';

// A placeholder shows where a secret is put in, but not where one is compared, measured or taken apart.
// There it gives a wrong result without a trace, so those places are found by reading the generator.

/** The secrets that are looked into by an action or a template which differs between two versions. */
export function secretsInspectedByChanges(before: GeneratorPlan, after: GeneratorPlan): string[] {
  const [old, next] = [inspectionsIn(before), inspectionsIn(after)];
  return [...old, ...next].flatMap(([text, secrets]) => (old.has(text) && next.has(text) ? [] : secrets));
}

function inspectionsIn(first: GeneratorPlan): Map<string, string[]> {
  const found = new Map<string, string[]>();
  for (const { generator, context } of plansIn(first)) {
    const { actions, vars = {} } = generator.manifest;
    const note = (text: string, secrets: string[]): unknown =>
      found.set(text, [...(found.get(text) ?? []), ...secrets]);
    for (const [name, value] of context.answers) {
      const secrets = placeholdersIn(String(value));
      if (secrets.length === 0) continue;
      // A var is an expression, so it may have taken the secret apart wherever it is used.
      const derived = [...namesDerivedFrom([name], vars)].filter((one) => one !== name);
      for (const one of derived) note(`${one} = ${vars[one]}`, secrets);
      const mentions = (text: string, names: string[]): boolean =>
        names.some((one) => new RegExp(wordFor(one)).test(text));
      for (const action of actions) {
        const { if: condition = '', each = '' } = action;
        const dependsOnIt =
          conditionInspects(condition, name) || mentions(each, [name]) || mentions(`${condition} ${each}`, derived);
        for (const text of textsIn(action, generator)) {
          if (dependsOnIt || templateInspects(text, name) || mentions(text, derived)) note(text, secrets);
        }
      }
    }
  }
  return found;
}

function textsIn(action: Action, { files }: Generator): string[] {
  const [written] = textsOf(action, 'source', 'template');
  if (written === undefined || written.includes('{{')) return [JSON.stringify(action)];
  const source = sourcePath(written);
  const names = files.file(source) ? [source] : (files.list(source) ?? []).map((name) => `${source}/${name}`);
  const texts = names.flatMap((name) => {
    const file = files.file(sourcePath(name));
    return (file && textOf(file.content)?.text.replaceAll('\r\n', '\n')) ?? [];
  });
  return [JSON.stringify(action), ...texts];
}

// Asking only whether there is a value is harmless: an empty answer is recorded, and a placeholder is never empty.
function conditionInspects(condition: string, name: string): boolean {
  const presence = new RegExp(String.raw`^[\s(!]*${escapeRegex(name)}(?:\s*[!=]==?\s*(?:''|""))?[\s)]*$`);
  const mention = new RegExp(wordFor(name));
  return condition.split(/&&|\|\|/).some((term) => mention.test(term) && !presence.test(term));
}

function templateInspects(template: string, name: string): boolean {
  const word = wordFor(name);
  const inspection = new RegExp(String.raw`\b(?:eq|ne|includes|lookup|with)\s.*${word}|${word}\]?[./]`, 's');
  return (template.match(/\{\{[^{}]*\}\}/g) ?? []).some((tag) => inspection.test(tag));
}

function wordFor(name: string): string {
  return String.raw`(?<!\w)${escapeRegex(name)}(?!\w)`;
}
