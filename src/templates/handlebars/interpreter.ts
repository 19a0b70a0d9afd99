import { messageOf, toXoError, XoError } from '../../base/errors';
import { checkRenderedSize, LIMITS } from '../../base/limits';
import { lineAt } from '../../base/lines';
import type { RenderBody } from './block-helpers';
import { checkCall, helperFor } from './calls';
import type { Data } from './dialect';
import { evaluateTag } from './evaluate';
import { handlebarsInstance, hasOwnDecorators, registered } from './handlebars-instance';
import { isOtherLanguage } from './other-languages';
import { Output, toHtml, toText } from './output';
import { parse } from './parse';
import { missingPartial, partialFor, partialScope, withInlinePartials } from './partials';
import { innerScope, LocalPartial, rootScope, type Scope } from './scope';
import { type Body, hasArguments, type Statement } from './syntax';
import { Template } from './template';

/** What remembering one part counts for, so that millions of empty values can't use up the memory. */
const PART_SIZE = 16;

export function interpret(template: Template, data: Data, keepsParts: boolean): Output {
  const output = new Output(keepsParts);
  try {
    new Interpreter().writeTemplate(parse(template), rootScope(template, data), output);
    // Up to here characters were counted, and one takes up to three bytes.
    if (output.text.length * 3 > LIMITS.textBytes) checkRenderedSize(Buffer.byteLength(output.text));
  } catch (error) {
    throw withPlace(error, template, 0);
  }
  return output;
}

/** The checks of limits do not know which template they stopped. */
function withPlace(error: unknown, template: Template, offset: number): unknown {
  return error instanceof XoError && error.code === 'LIMIT' && !error.place
    ? toXoError(error, template.placeOf(offset))
    : error;
}

class Interpreter {
  private parsedPartials: Map<string, LocalPartial> | undefined;

  writeTemplate(body: Body, scope: Scope, output: Output): void {
    const { template } = scope;
    if (!template.rules.sharesHandlebars || !usesOwnDecorator(body)) this.writeBody(body, scope, output);
    else output.write(callCompiled(handlebarsInstance().compile(template.source), scope), 'value');
  }

  private writeBody(body: Body, outer: Scope, output: Output): void {
    const scope = withInlinePartials(body, outer);
    const { template, budget } = scope;
    budget.enterBody();
    for (const node of body.nodes) {
      try {
        budget.addText((node.type === 'text' ? node.text.length : 0) + (output.keepsParts ? PART_SIZE : 0));
        if (node.type === 'text') output.write(node.text, 'author');
        else this.writeTag(node, scope, output);
      } catch (error) {
        if (node.type === 'text') throw error;
        if (error instanceof XoError) throw withPlace(error, template, node.offset);
        const problem = `${template.quote(node)} failed: ${messageOf(error).replace(/\.$/, '')}.`;
        throw template.error(node.offset, problem, 'Check the names and the helper in this tag.', error);
      }
    }
    budget.leaveBody();
  }

  private writeTag(node: Statement, scope: Scope, output: Output): void {
    const { kind } = node.tag;
    scope.budget.checkTime();
    if (kind === 'escaped' || kind === 'unescaped') this.writeValue(node, scope, output);
    else if (kind === 'partial' || kind === 'open-partial') this.writePartial(node, scope, output);
    else if (kind === 'open-raw' && node.body && scope.template.rules.keepsOtherLanguages)
      this.writeBody(node.body, scope, output);
    else if (kind !== 'comment' && kind !== 'open-decorator') this.writeBlock(node, scope, output);
  }

  private writeValue(node: Statement, scope: Scope, output: Output): void {
    const { template } = scope;
    const { call, kind } = node.tag;
    const helper = helperFor(call, scope);
    if (isOtherLanguage(node, helper, scope)) {
      this.writeKept(node, scope, output);
      return;
    }
    if (template.rules.checksNames && hasArguments(call)) checkCall(call, node, scope);
    const value = evaluateTag(node, helper, scope);
    const escapes = kind === 'escaped' && template.rules.escapesHtml && template.use === 'content';
    const text = escapes ? toHtml(value) : toText(value);
    scope.budget.addText(text.length);
    output.write(text, kind === 'escaped' ? 'value' : 'splice', value, call);
  }

  /** Another language's tag can hold one of ours: `style={{ color: '{{color}}' }}`. */
  private writeKept(node: Statement, scope: Scope, output: Output): void {
    const inner = scope.template.inside(node);
    const text = inner ? '{{' : scope.template.written(node);
    scope.budget.addText(text.length);
    output.write(text, 'author');
    if (inner) this.writeBody(parse(inner), { ...scope, template: inner }, output);
  }

  private writeBlock(node: Statement, scope: Scope, output: Output): void {
    if (scope.template.rules.checksNames) checkCall(node.tag.call, node, scope);
    const rendered: Output[] = [];
    let bodiesLength = 0;
    const renderer = (body: Body | undefined): RenderBody => {
      const render: RenderBody = (context, options) => {
        if (!body) return '';
        const inner = new Output(output.keepsParts);
        this.writeBody(body, innerScope(scope, body, context, options?.data, options?.blockParams), inner);
        if (output.keepsParts) rendered.push(inner);
        bodiesLength += inner.text.length;
        return inner.text;
      };
      return Object.assign(render, { blockParams: body?.blockParams.length ?? 0 });
    };
    const bodies = { fn: renderer(node.body), inverse: renderer(node.inverse) };
    const text = toText(evaluateTag(node, helperFor(node.tag.call, scope), scope, bodies));
    // The bodies have been counted, but not what the helper added to them.
    scope.budget.addText(Math.max(0, text.length - bodiesLength));
    output.writeBlock(text, rendered);
  }

  private writePartial(node: Statement, caller: Scope, output: Output): void {
    const { name, partial: found } = partialFor(node, caller);
    let scope = partialScope(node, caller);
    const block = node.body && new LocalPartial(node.body, caller.template, caller);
    if (block) {
      const { partials } = withInlinePartials(block.body, innerScope(caller, block.body, caller.context));
      scope = { ...scope, partials, frame: { ...scope.frame, _parent: scope.frame, 'partial-block': block } };
    }
    const partial = typeof found === 'string' ? this.parsePartial(name, found, caller.template) : (found ?? block);
    const target = node.indent ? new Output(output.keepsParts) : output;
    if (typeof partial === 'function') target.write(callCompiled(partial as Compiled, scope), 'value');
    else if (partial instanceof LocalPartial) this.writeLocalPartial(partial, scope, target);
    else throw missingPartial(name, node, caller);
    if (!node.indent) return;
    caller.budget.addText(node.indent.length * lineAt(target.text, target.text.length - 1));
    output.writeIndented(target, node.indent);
  }

  private writeLocalPartial(partial: LocalPartial, scope: Scope, output: Output): void {
    const { body, template, outer } = partial;
    let { frame } = scope;
    // Inside a partial block, `@partial-block` means the block around that one.
    if (partial === frame['partial-block']) {
      frame = { ...frame, _parent: frame, 'partial-block': outer?.frame['partial-block'] };
    }
    this.writeBody(body, { ...scope, template, outer, frame, blockParams: outer?.blockParams }, output);
  }

  private parsePartial(name: string, source: string, { options, use }: Template): LocalPartial {
    this.parsedPartials ??= new Map();
    let partial = this.parsedPartials.get(name);
    if (partial?.template.source !== source) {
      const template = new Template(
        source,
        { dialect: options.dialect, warn: options.warn, file: `partial ${name}` },
        use,
      );
      partial = new LocalPartial(parse(template), template, undefined);
      this.parsedPartials.set(name, partial);
    }
    return partial;
  }
}

type Compiled = (context: unknown, options: object) => unknown;

function callCompiled(compiled: Compiled, { context, frame, template }: Scope): string {
  const { helpers, partials } = template.dialect;
  return toText(compiled(context, { helpers, partials: { ...partials }, data: frame }));
}

/** A decorator that a plopfile registered rewrites compiled code, so only Handlebars itself can run it. */
function usesOwnDecorator(body: Body | undefined): boolean {
  if (!body || !hasOwnDecorators()) return false;
  return (
    body.decorators.some(({ tag }) => registered('decorators', tag.call.path.name)) ||
    body.nodes.some((node) => node.type === 'tag' && (usesOwnDecorator(node.body) || usesOwnDecorator(node.inverse)))
  );
}
