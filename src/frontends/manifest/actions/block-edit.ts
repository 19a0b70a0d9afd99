import { withLineEnding } from '../../../base/lines';
import type { EditUnit, Effect } from '../../../engine/effects';
import { hasBlock, replaceBlock } from '../../../formats/text/block';

interface Block {
  target: string;
  content: string;
  creates: boolean;
  unique: boolean | undefined;
  near?: { marker: string; side: 'after' | 'before' };
  add(text: string | undefined): string;
}

/** Lines that append or inject put into a file. */
export function blockEdit(block: Block): Effect {
  const { target, content, creates, unique, add } = block;
  return {
    kind: 'edit',
    summary: target,
    target,
    creates,
    once: unique ? content : undefined,
    apply: add,
    units: () => [blockUnit(block)],
  };
}

function blockUnit({ content, near, add }: Block): EditUnit {
  return {
    slot: near ? `${near.side} ${near.marker}` : 'end',
    value: withLineEnding(content, '\n'),
    label: `"${content.trim().split(/\r?\n/)[0]}"`,
    find: (text) => (hasBlock(text, content) ? 'here' : 'gone'),
    add,
    remove: (text) => replaceBlock(text, content, undefined, near),
    // If the new lines are in place already, only the old ones have to go.
    replaceWith(text, next) {
      const without = replaceBlock(text, content, undefined, near);
      const isThere = without !== undefined && next.find(without) === 'here' && next.add(without) === without;
      return isThere ? without : replaceBlock(text, content, next.value, near);
    },
  };
}
