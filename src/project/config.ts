import type { JsonObject } from '../base/json';
import { readJsonObject } from '../tree/text-files';
import type { Tree } from '../tree/tree';

export const CONFIG_FILE = 'xo.config.json';
const APPLIED_KEYS = ['template', 'features'];

export function readConfig(tree: Tree): JsonObject {
  return readJsonObject(tree, CONFIG_FILE) ?? {};
}

/** The generators that the config says were applied by hand. */
export function appliedByHand(config: JsonObject): string[] {
  return APPLIED_KEYS.flatMap((key) => config[key] ?? []).filter((name) => typeof name === 'string');
}

export function configDefault(config: JsonObject, prompt: string): unknown {
  return Object.hasOwn(config, prompt) && !APPLIED_KEYS.includes(prompt) ? config[prompt] : undefined;
}
