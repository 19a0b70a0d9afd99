import { XoError } from '../../base/errors';
import { LIMITS, MIB, nestedTooDeep, tooMuchText } from '../../base/limits';
import type { Step } from '../../engine/effects';
import { sizeOf } from '../../templates/expressions/budget';

/** Counts what planning has produced, and stops it at the limits of one run. */
export class RunLimits {
  private calls = 0;
  private steps = 0;
  private files = 0;
  private bytes = 0;

  /** `step` is undefined for an action whose condition does not hold. */
  count(step: Step | undefined, renderedBytes: number): void {
    if (++this.steps > LIMITS.steps) throw tooManySteps();
    if (step?.effect.kind === 'call' && ++this.calls > LIMITS.calls) {
      throw overLimit(step, LIMITS.calls, 'calls', 'Use "each" on the actions themselves');
    }
    if (step?.effect.kind === 'files') this.files += step.effect.files.length;
    if (this.files > LIMITS.files) {
      throw overLimit(step, LIMITS.files, 'files', 'Look for a folder that is written in a loop');
    }
    this.bytes += renderedBytes;
    if (this.bytes > LIMITS.renderedBytes) throw tooMuchText();
  }
}

/** Holds the vars of one generator, which are all kept in memory, to the limits of one expression. */
export class VarLimits {
  private readonly sizes = new Map<string, number>();
  private total = 0;
  private depth = 0;

  around(name: string, evaluate: () => unknown): unknown {
    if (this.depth >= LIMITS.nesting) throw nestedTooDeep('A chain of vars that use each other');
    this.depth++;
    try {
      const value = evaluate();
      this.total += sizeOf(value) - (this.sizes.get(name) ?? 0);
      this.sizes.set(name, sizeOf(value));
      if (this.total <= LIMITS.expressionBytes) return value;
      throw new XoError('LIMIT', `The vars are together past the limit of ${LIMITS.expressionBytes / MIB} MiB.`, {
        hint: 'Put large text in a template file.',
      });
    } finally {
      this.depth--;
    }
  }
}

function overLimit(step: Step | undefined, limit: number, things: string, hint: string): XoError {
  return new XoError('LIMIT', `This run is over the limit of ${limit.toLocaleString('en')} ${things}.`, {
    place: step?.place(),
    hint: `${hint}, or split the work over several runs.`,
  });
}

export function tooManySteps(): XoError {
  return new XoError('LIMIT', `This run is over the limit of ${LIMITS.steps.toLocaleString('en')} actions.`, {
    hint: 'Each item of an "each" counts as one. Shorten the lists, or split the work over several runs.',
  });
}
