import type { InterruptCheck } from '../../base/host';
import type { JsonObject } from '../../base/json';
import type { Step } from '../../engine/effects';
import type { Tree } from '../../tree/tree';
import type { Generator } from './generator';
import { placeholderFor } from './placeholders';
import { contextFor, planSteps } from './plan';
import { type Answered, answerPrompts } from './questions';
import { RunLimits } from './run-limits';
import type { Answers, TemplateContext } from './template-context';

interface PreviewOptions {
  tree: Tree;
  caller?: TemplateContext | undefined;
  /** The answers of the xo-call, and those from the command line. */
  final?: JsonObject;
  given?: Answers;
  yes?: boolean;
  /** Shared by several previews of one run. */
  limits?: RunLimits;
  allowInterrupt: InterruptCheck;
}

/** Plans a generator without asking or warning. An answer that is not known, and has no default, is a placeholder. */
export async function previewPlan(
  generator: Generator,
  {
    tree,
    caller,
    final = {},
    given = new Map(),
    yes = false,
    limits = new RunLimits(),
    allowInterrupt,
  }: PreviewOptions,
): Promise<{ context: TemplateContext; answered: Answered[]; steps: Step[] }> {
  const warn = (): void => undefined;
  const context = contextFor(generator, { tree, inherited: caller?.answers }, warn);
  const unanswered = ({ name }: { name: string }): string => placeholderFor(name);
  const answered = await answerPrompts(generator, context, {
    caller,
    final,
    given,
    yes,
    unanswered,
    ask: undefined,
    warn,
    allowInterrupt,
  });
  return { context, answered, steps: await planSteps(generator, context, { warn, limits, allowInterrupt }) };
}
