import { XoError } from '../../base/errors';
import { checkRenderedSize, LIMITS } from '../../base/limits';

/** The time, memory and stack that rendering one template may use, with all its partials. */
export class RenderBudget {
  private readonly deadline: number;
  private size = 0;
  private blocks = 0;
  /** The template's own body is level 0. */
  private depth = -1;

  constructor(private readonly limitsWork: boolean) {
    this.deadline = limitsWork ? Date.now() + LIMITS.templateMilliseconds : Infinity;
  }

  /** Counts text when it is first produced, since a block holds its text back until the block ends. */
  addText(length: number): void {
    this.size += length;
    checkRenderedSize(this.size);
  }

  enterBody(): void {
    if (++this.depth > LIMITS.blockDepth) throw pastLimit(`${LIMITS.blockDepth} blocks and partials inside each other`);
    if (this.depth > 0 && ++this.blocks > LIMITS.blocks && this.limitsWork)
      throw pastLimit('2 million blocks rendered');
  }

  leaveBody(): void {
    this.depth--;
  }

  checkTime(): void {
    if (Date.now() > this.deadline) throw pastLimit(`${LIMITS.templateMilliseconds / 1000} seconds`);
  }
}

function pastLimit(limit: string): XoError {
  return new XoError('LIMIT', `This template is past the limit of ${limit}.`, {
    hint: 'Look for a partial that calls itself, or for loops inside loops.',
  });
}
