import fs from 'node:fs';
import { decodeForEditing, encodingProblem } from '../base/encoding';
import { systemCode, XoError } from '../base/errors';
import { type JsonObject, parseJsonObject } from '../base/json';
import { checkTextSize } from '../base/limits';
import type { Flags } from './flags';

/** What `--answers` and `-i` give. `-i` wins. */
export function answersFrom({ answers: file, input = [] }: Flags): Record<string, unknown> {
  const pairs = input.map((pair) => {
    const at = pair.indexOf('=');
    if (at > 0) return [pair.slice(0, at), pair.slice(at + 1)];
    throw new XoError('INVALID_ANSWER', `-i ${pair} does not say both the prompt and its answer.`, {
      hint: `Write it as -i ${at < 0 ? `${pair}=<value>` : `<prompt>${pair}`}.`,
    });
  });
  return { ...(file === undefined ? {} : readAnswers(file)), ...Object.fromEntries(pairs) };
}

function readAnswers(file: string): JsonObject {
  try {
    checkTextSize(fs.statSync(file).size, file);
    const decoded = decodeForEditing(fs.readFileSync(file), file);
    const problem = encodingProblem(decoded, file);
    if (problem) throw new XoError('ENCODING', problem, { hint: `Save ${file} as UTF-8, then try again.` });
    return parseJsonObject(decoded.text, file);
  } catch (error) {
    if (!['ENOENT', 'EISDIR'].includes(systemCode(error) ?? '')) throw error;
    throw new XoError('INVALID_ANSWER', `There is no answers file ${file}.`, {
      hint: 'Give --answers the path of a JSON file such as { "name": "value" }.',
    });
  }
}
