import fc from 'fast-check';
import { format, type Options } from 'prettier';

export const prettierOptions = fc.record({
  semi: fc.boolean(),
  useTabs: fc.boolean(),
  tabWidth: fc.constantFrom(2, 4),
  singleQuote: fc.boolean(),
  jsxSingleQuote: fc.boolean(),
  bracketSpacing: fc.boolean(),
  printWidth: fc.constantFrom(30, 60, 80, 140),
  arrowParens: fc.constantFrom('always', 'avoid'),
  trailingComma: fc.constantFrom('all', 'none'),
  quoteProps: fc.constantFrom('as-needed', 'consistent'),
  endOfLine: fc.constantFrom('lf', 'crlf'),
}) as fc.Arbitrary<Options>;

export function pretty(text: string, filepath: string, options: Options = {}): Promise<string> {
  return format(text, { ...options, filepath });
}

/** Each `word` and a number is a place that a test may change: a name, a string's content or a comment. */
export const SAMPLES: Record<string, string> = {
  'a.tsx': `'use client'
import word1, {b as c, type D} from './word2'
/**
   * word3
   */
interface Props { a: string, 'b'?: (| 'x' | 'word4')[], f(x: number): void }
type Choice = 'first-long-member' | 'second-long-member' | 'word5' | (() => void)
export const config = {'plugins': [react(), word6({fast: true})], 'a-b': 1.50, re: /['"]word7/gi, at: new Date}
const total = a && b || word8 % 2 * 3, text = \`one
  word9 \${ a+b } two\`;
[1,,2].forEach(x => word10(x))
for (let i=0;i<3;i++) if (i) continue; else word11(i) // word12
export default function Page({a, ...rest}: Props) {
  const onClick = async (event) => { await (word13 as any).send("it's", {event}) }
  return <main className='word14' {...rest}>
    Don't stop, it's a long word15 sentence with <b>bold text</b> and <a href="/x">a link</a> in the middle of it.
    {a ? <Spinner size="large" label="word16" /> : null}
  </main>
}
class Store<T,> extends Base { static word17 = 1; [key] = 2; get size() { return (this.a, word18) } }
`,
  'a.json': `{"name":"word1","list":[1,2,{"word2":null}],
// word3
"scripts":{"build":"word4 --long-flag --another-flag","test":"word5"},"empty":{}}`,
  'a.css': `@import 'word1.css';
/* word2 */
a>b,.word3 .c:hover,[type=text]{color:#FFF;margin:-.50em auto!important;font:12px/1.5 'word4',serif}
@media (min-width:100px) and (max-width:200px){.word5{width:calc(1px + 2%*3);background:url(word6.png)}}
`,
  'a.scss': `@use 'word1';
// word2
$map:(a:1,b:word3);
.a{&:hover{color:word4}
@include size(1px,word5);&-#{$b} .word6{top:0}}
`,
};

export function placesIn(text: string): string[] {
  return text.match(/word\d+/g) ?? [];
}

export function changed(text: string, place: string, to: string): string {
  return text.replace(new RegExp(`${place}(?!\\d)`), to);
}
