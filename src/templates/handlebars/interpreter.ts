import { messageOf, XoError } from '../../base/errors';
import type { RenderBody } from './block-helpers';
import { checkCall, helperFor } from './calls';
import type { Data } from './dialect';
import { evaluateTag } from './evaluate';
import { isForeign } from './foreign';
import { handlebarsInstance, hasOwnDecorators, registered } from './handlebars-instance';
import { Output, toHtml, toText } from './output';
import { parse } from './parse';
import { missingPartial, partialFor, partialScope, withInlinePartials } from './partials';
import { innerScope, LocalPartial, rootScope, type Scope } from './scope';
import { type Body, hasArguments, type Statement } from './syntax';
import { Template } from './template';

// Loops inside loops would otherwise let a stranger's generator keep a dry run busy for ever.
const MOST_BODIES = 2_000_000;
// Well short of the stack's end, where V8 aborts the process if it has to compile a regex.
const DEEPEST_BODY = 500;

export function interpret(template: Template, data: Data, keepsParts: boolean): Output {
  const output = new Output(keepsParts);
  new Interpreter().writeTemplate(parse(template), rootScope(template, data), output);
  return output;
}

class Interpreter {
  private bodiesWritten = 0;
  private depth = 0;
  private parsedPartials: Map<string, LocalPartial> | undefined;

  writeTemplate(body: Body, scope: Scope, output: Output): void {
    const { template } = scope;
    if (template.isManifest || !usesOwnDecorator(body)) this.writeBody(body, scope, output);
    else output.write(callCompiled(handlebarsInstance().compile(template.source), scope), 'value');
  }

  private writeBody(body: Body, outer: Scope, output: Output): void {
    const scope = withInlinePartials(body, outer);
    const { template } = scope;
    this.enterBody(template);
    for (const node of body.nodes) {
      try {
        if (node.type === 'text') output.write(node.text, 'author');
        else this.writeTag(node, scope, output);
      } catch (error) {
        if (error instanceof XoError || node.type === 'text') throw error;
        const problem = `${template.quote(node)} failed: ${messageOf(error).replace(/\.$/, '')}.`;
        throw template.error(node.offset, problem, 'Check the names and the helper in this tag.', error);
      }
    }
    this.depth--;
  }

  private enterBody(template: Template): void {
    const isTooDeep = ++this.depth > DEEPEST_BODY;
    if (!isTooDeep && (++this.bodiesWritten <= MOST_BODIES || !template.isManifest)) return;
    const limit = isTooDeep ? `${DEEPEST_BODY} blocks and partials inside each other` : '2 million blocks rendered';
    throw new XoError('LIMIT', `This template is past the limit of ${limit}.`, {
      place: template.placeOf(0),
      hint: 'Look for a partial that calls itself, or for loops inside loops.',
    });
  }

  private writeTag(node: Statement, scope: Scope, output: Output): void {
    const { kind } = node.tag;
    if (kind === 'escaped' || kind === 'unescaped') this.writeValue(node, scope, output);
    else if (kind === 'partial' || kind === 'open-partial') this.writePartial(node, scope, output);
    else if (kind === 'open-raw' && node.body && scope.template.isManifest) this.writeBody(node.body, scope, output);
    else if (kind !== 'comment' && kind !== 'open-decorator') this.writeBlock(node, scope, output);
  }

  private writeValue(node: Statement, scope: Scope, output: Output): void {
    const { template } = scope;
    const { call, kind } = node.tag;
    const helper = helperFor(call, scope);
    if (isForeign(node, helper, scope)) {
      this.writeKept(node, scope, output);
      return;
    }
    if (template.isManifest && hasArguments(call)) checkCall(call, node, scope);
    const value = evaluateTag(node, helper, scope);
    const escapes = kind === 'escaped' && !template.isManifest && template.use === 'content';
    output.write(escapes ? toHtml(value) : toText(value), kind === 'escaped' ? 'value' : 'splice', value, call);
  }

  /** Another language's tag can hold one of ours: `style={{ color: '{{color}}' }}`. */
  private writeKept(node: Statement, scope: Scope, output: Output): void {
    const inner = scope.template.inside(node);
    output.write(inner ? '{{' : scope.template.written(node), 'author');
    if (inner) this.writeBody(parse(inner), { ...scope, template: inner }, output);
  }

  private writeBlock(node: Statement, scope: Scope, output: Output): void {
    if (scope.template.isManifest) checkCall(node.tag.call, node, scope);
    const rendered: Output[] = [];
    const renderer = (body: Body | undefined): RenderBody => {
      const render: RenderBody = (context, options) => {
        if (!body) return '';
        const inner = new Output(output.keepsParts);
        this.writeBody(body, innerScope(scope, body, context, options?.data, options?.blockParams), inner);
        if (output.keepsParts) rendered.push(inner);
        return inner.text;
      };
      return Object.assign(render, { blockParams: body?.blockParams.length ?? 0 });
    };
    const bodies = { fn: renderer(node.body), inverse: renderer(node.inverse) };
    output.writeBlock(toText(evaluateTag(node, helperFor(node.tag.call, scope), scope, bodies)), rendered);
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
    if (node.indent) output.writeIndented(target, node.indent);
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
