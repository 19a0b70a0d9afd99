import type { Node } from '@babel/types';

const BINARY = [
  '?? ||',
  '&&',
  '|',
  '^',
  '&',
  '== != === !==',
  '< > <= >= in instanceof',
  '<< >> >>>',
  '+ -',
  '* / %',
  '**',
];
const [SEQUENCE, ASSIGNMENT, CONDITIONAL, FIRST_BINARY] = [0, 1, 2, 3];
const UNARY = FIRST_BINARY + BINARY.length;
const PRIMARY = UNARY + 1;

const PRECEDENCE: Record<string, number> = {
  SequenceExpression: SEQUENCE,
  AssignmentExpression: ASSIGNMENT,
  ArrowFunctionExpression: ASSIGNMENT,
  YieldExpression: ASSIGNMENT,
  ConditionalExpression: CONDITIONAL,
  TSAsExpression: CONDITIONAL,
  TSSatisfiesExpression: CONDITIONAL,
  UnaryExpression: UNARY,
  UpdateExpression: UNARY,
  AwaitExpression: UNARY,
  TSTypeAssertion: UNARY,
  TSInstantiationExpression: UNARY,
  TSFunctionType: ASSIGNMENT,
  TSConstructorType: ASSIGNMENT,
  TSConditionalType: ASSIGNMENT,
  TSInferType: ASSIGNMENT,
  TSUnionType: FIRST_BINARY,
  TSIntersectionType: FIRST_BINARY + 1,
  TSTypeOperator: UNARY,
};

/** Whether the code would mean something else without parentheses around `node`. When in doubt, it would. */
export function needsParentheses(node: Node, parent: Node, field: string): boolean {
  if (parent.type === 'ExpressionStatement') return node.type === 'StringLiteral';
  if (parent.type === 'ExportDefaultDeclaration' && /^(?:Function|Class)Expression$/.test(node.type)) return true;
  if (parent.type === 'Decorator' || node.type === 'TypeCastExpression') return true;
  if (parent.type === 'NewExpression' && field === 'callee') return node.type !== 'Identifier';
  const required = requiredPrecedence(parent, field);
  if (required === PRIMARY && /^Optional|^TSNonNull/.test(node.type)) return true;
  // `(new A).b` is not `new A.b`.
  if (node.type === 'NewExpression') return required === PRIMARY && Number(node.end) - Number(node.callee.end) < 2;
  if (node.type === 'LogicalExpression' && parent.type === node.type && parent.operator === node.operator) return false;
  return precedenceOf(node) < required;
}

function precedenceOf(node: Node): number {
  if (node.type !== 'BinaryExpression' && node.type !== 'LogicalExpression') return PRECEDENCE[node.type] ?? PRIMARY;
  return FIRST_BINARY + BINARY.findIndex((operators) => operators.split(' ').includes(node.operator));
}

function requiredPrecedence(parent: Node, field: string): number {
  if (/^(?:object|callee|tag|superClass|elementType|objectType)$/.test(field)) return PRIMARY;
  switch (parent.type) {
    case 'BinaryExpression':
    case 'LogicalExpression':
      return precedenceOf(parent) + Number((field === 'right') !== (parent.operator === '**'));
    case 'TSUnionType':
    case 'TSIntersectionType':
    case 'TSTypeOperator':
    case 'UnaryExpression':
    case 'AwaitExpression':
    case 'TSTypeAssertion':
      return precedenceOf(parent);
    case 'UpdateExpression':
    case 'TSNonNullExpression':
    case 'TSInstantiationExpression':
    case 'TSOptionalType':
      return PRIMARY;
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
      return field === 'expression' ? UNARY : ASSIGNMENT;
    case 'ConditionalExpression':
    case 'TSConditionalType':
      return /^(?:test|checkType|extendsType)$/.test(field) ? FIRST_BINARY : ASSIGNMENT;
    default:
      return parent.type.endsWith('Statement') ? SEQUENCE : ASSIGNMENT;
  }
}
