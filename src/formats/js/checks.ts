// Checks of a code edit's fields that need no project, for `xo check`. Each throws an XoError that says what is wrong.
import { parseInsertSelector } from './insert';
import { parseStatements } from './insert/statements';
import { parseMergeSelector } from './merge/edit';
import { parseFragment } from './syntax/fragment';
import { parseWrapSelector } from './wrap';
import { parseWrapper } from './wrap/wrapper';

export function checkSelector(action: 'ast-merge' | 'ast-wrap' | 'ast-insert', field: string, selector: string): void {
  if (action === 'ast-merge') parseMergeSelector(selector);
  else if (action === 'ast-wrap') parseWrapSelector(selector);
  else parseInsertSelector(selector, field === 'before' ? 'before' : 'after');
}

export function checkCode(field: 'add' | 'set' | 'with' | 'content', code: string): void {
  if (field === 'with') parseWrapper(code);
  else if (field === 'content') parseStatements(code);
  else parseFragment(code, field === 'add' ? 'item' : 'expression', field);
}
