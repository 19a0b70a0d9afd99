import { XoError } from '../../base/errors';
import { isObject, type JsonValue } from '../../base/json';
import { LIMITS } from '../../base/limits';
import { counted, listed } from '../../base/words';
import type { GeneratorFiles } from '../../sources/files';
import type { Source } from '../../sources/finder';
import { MANIFEST_FILE } from '../../sources/search-paths';
import { bytesOf, sizeOf } from '../../tree/entry';
import { type ManifestDocument, readDocument } from './document';
import { filesOf, labelOf } from './generator-files';
import type { Manifest } from './schema';
import { validate } from './validation/validate';

/** A generator whose manifest is valid. */
export interface Generator {
  source: Source;
  files: GeneratorFiles;
  document: ManifestDocument;
  manifest: Manifest;
}

export function documentOf(source: Source, files: GeneratorFiles, warn: (message: string) => void): ManifestDocument {
  const file = labelOf(source, MANIFEST_FILE);
  const found = files.file(MANIFEST_FILE);
  if (!found) throw new XoError('GENERATOR_NOT_FOUND', `${file} is not a file.`, { hint: 'Check the path.' });
  // Read once, and kept as text in a snapshot whatever its size.
  if (sizeOf(found.content) <= LIMITS.manifestBytes) found.content = bytesOf(found.content);
  return readDocument(found.content, file, warn);
}

export function loadGenerator(source: Source, warn: (message: string) => void, files = filesOf(source)): Generator {
  return validGenerator({ source, files, document: documentOf(source, files, warn) }, warn);
}

/**
 * Loads a version that a record names. It was valid when it ran, so if it is not now, it uses for a purpose of its own
 * the name of a field that xo 0.1 did not have, and ignored.
 */
export function loadRecordedGenerator(source: Source, files = filesOf(source)): Generator {
  const quiet = (): void => undefined;
  const document = documentOf(source, files, quiet);
  try {
    return validGenerator({ source, files, document }, quiet);
  } catch (error) {
    const { vars, format, message, detects, actions, ...rest } = document.value;
    if (!Array.isArray(actions)) throw error;
    const value = { ...rest, actions: actions.map(withoutLaterFields) };
    return validGenerator({ source, files, document: { ...document, value } }, quiet);
  }
}

function withoutLaterFields(action: JsonValue): JsonValue {
  if (!isObject(action)) return action;
  const { each, required, matchStyle, overwrite, ...rest } = action;
  const hadOverwrite = overwrite !== undefined && (action.type === 'copy' || action.type === 'template');
  return hadOverwrite ? { ...rest, overwrite } : rest;
}

function validGenerator(
  { source, files, document }: Omit<Generator, 'manifest'>,
  warn: (message: string) => void,
): Generator {
  const { manifest, errors } = validate(document, warn);
  if (manifest && errors.length === 0) return { source, files, document, manifest };
  throw new XoError('INVALID_MANIFEST', `${document.file} has ${counted(errors.length, 'error')}:${listed(errors)}`, {
    hint: source.untrustedSource
      ? "Tell the generator's author, or use an earlier ref."
      : 'Fix the manifest, then try again.',
  });
}
