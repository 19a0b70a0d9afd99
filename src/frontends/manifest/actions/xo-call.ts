import { withoutCredentials } from '../../../sources/git/credentials';
import { anyObject, defineAction, field, nonEmptyText, optional } from './definition';

export const xoCallAction = defineAction({
  type: 'xo-call',
  description: 'Runs another generator as part of this run.',
  fields: {
    generator: field(
      'generator',
      nonEmptyText,
      'A name, a git reference, or a path from this generator that starts with ./ or ../.',
    ),
    answers: optional(field('answers', anyObject, "Answers to that generator's prompts, which are then not asked.")),
  },
  describe: ({ generator }) => generator,
  plan(action, { fields }) {
    const reference = fields.nonEmpty('generator', action.generator);
    const answers = fields.json('answers', action.answers ?? {});
    return { kind: 'call', summary: withoutCredentials(reference), reference, answers };
  },
});
