import { load } from '../../base/libraries';
import type { Helper } from './dialect';

type Handlebars = ReturnType<typeof load.handlebars>;

let instance: Handlebars | undefined;
let stock = new Set<unknown>();

/** What a plopfile gets as `plop.handlebars`. Plop-dialect templates see what is registered on it. */
export function handlebarsInstance(): Handlebars {
  if (!instance) {
    const handlebars = load.handlebars();
    instance = Object.assign(handlebars.create(), { create: handlebars.create, Visitor: handlebars.Visitor });
    Object.assign(instance, { default: instance });
    stock = new Set([...Object.values(instance.helpers), ...Object.values(instance.decorators)]);
  }
  return instance;
}

/** What was registered on the instance. Asking never loads Handlebars. */
export function registered(kind: 'helpers' | 'partials' | 'decorators', name: string): unknown {
  const found = instance && Object.hasOwn(instance[kind], name) ? instance[kind][name] : undefined;
  return stock.has(found) ? undefined : found;
}

export function registeredHelpers(): Record<string, Helper> {
  return instance?.helpers ?? {};
}

export function hasOwnDecorators(): boolean {
  return instance !== undefined && Object.values(instance.decorators).some((decorator) => !stock.has(decorator));
}
