import { describe, expect, test } from 'vitest';
import { XoError } from '../../src/base/errors';
import { formatGitReference, parseGitReference, withoutCredentials } from '../../src/sources/git/reference';

const KIT = 'https://github.com/acme/kit.git';

describe('a git reference', () => {
  test.each([
    ['acme/kit', KIT, '', undefined, 'acme/kit'],
    ['acme/kit.git', KIT, '', undefined, 'acme/kit'],
    ['github:acme/kit@v1', KIT, '', 'v1', 'acme/kit@v1'],
    ['@github/acme/kit/gens/a/', KIT, 'gens/a', undefined, 'acme/kit/gens/a'],
    ['acme/kit/./gens\\a b@feature/x', KIT, 'gens/a b', 'feature/x', 'acme/kit/gens/a b@feature/x'],
    ['acme/kit@@acme/ui@1.0.0', KIT, '', '@acme/ui@1.0.0', 'acme/kit@@acme/ui@1.0.0'],
    [`${KIT}//gens#v1`, KIT, 'gens', 'v1', 'acme/kit/gens@v1'],
    [`${KIT}//@scope/a`, KIT, '@scope/a', undefined, `${KIT}//@scope/a`],
    ['http://host:8080/a/b#x/y', 'http://host:8080/a/b', '', 'x/y', 'http://host:8080/a/b#x/y'],
    ['https://me:s3cret@host/a//b', 'https://me:s3cret@host/a', 'b', undefined, 'https://host/a//b'],
    ['ssh://git@[::1]:22/a.git', 'ssh://git@[::1]:22/a.git', '', undefined, 'ssh://git@[::1]:22/a.git'],
    ['git@host:a/b.git//c#d', 'git@host:a/b.git', 'c', 'd', 'git@host:a/b.git//c#d'],
    ['file:///my repos/a//b', 'file:///my repos/a', 'b', undefined, 'file:///my repos/a//b'],
  ])('%s', (text, url, subpath, ref, shortest) => {
    expect(parseGitReference(text)).toEqual({ url, subpath, ref });
    expect(formatGitReference({ url, subpath, ref })).toBe(shortest);
    expect(parseGitReference(shortest)).toEqual({ url: withoutCredentials(url), subpath, ref });
  });

  test.each(['', 'kit', 'kit@v1', 'react component', './a/b', '../a/b', '/a/b', 'C:\\a', 'C://a', '@scope/name'])(
    'is not what %j is',
    (text) => expect(parseGitReference(text)).toBeUndefined(),
  );

  test.each([
    ['--option=a/b', /"-"/],
    ['-acme/kit', /"-"/],
    ['acme/-kit', /"-"/],
    ['acme/kit/-a', /"-"/],
    ['acme/kit@--option', /"-"/],
    ['ssh://-option/a', /"-"/],
    ['ssh://-user@host/a', /"-"/],
    ['git@-option:a', /"-"/],
    ['git@host:-a', /"-"/],
    ['ext::some program', /transport helper/],
    ['fd::3', /transport helper/],
    ['other://host/a', /not the https/],
    ['https://host', /not the https/],
    ['https://host/a\nb', /control character/],
    ['acme/kit/a/../..', /"\.\."/],
    ['file:///a//..\\b', /"\.\."/],
    ['acme/..', /name of a repository/],
    ['github:acme', /owner and a repository/],
    ['acme/kit@', /valid name/],
    ['acme/kit@a:b', /valid name/],
    ['acme/kit@+a', /valid name/],
    ['acme/kit@v*', /valid name/],
  ])('%j is refused', (text, reason) => {
    expect(() => parseGitReference(text)).toThrow(XoError);
    expect(() => parseGitReference(text)).toThrow(reason);
  });

  test.each([
    'https://me:s3cret@host/a#-b',
    'https://me:s3cret/x@host/a',
    'https://me:s3cret#x@host/a',
    'me:s3cret@host:a',
  ])('%s is refused without its password', (text) => {
    expect(() => parseGitReference(text)).toThrow(/^(?!.*s3cret)/);
  });
});

test.each([
  ["no 'https://token@a/x' or http://me:p@ss@b:1/y", "no 'https://a/x' or http://b:1/y"],
  ['ssh://git:s3cret@host/a', 'ssh://git@host/a'],
  ['git@host:a/b', 'git@host:a/b'],
  ['github:acme@v1', 'github:acme@v1'],
  ['https://host:8080/a//@scope/b#c@1', 'https://host:8080/a//@scope/b#c@1'],
  ['file:///a/me@work/b', 'file:///a/me@work/b'],
])('without credentials, %s', (text, expected) => {
  expect(withoutCredentials(text)).toBe(expected);
});
