import { gitFailure } from './failures';
import type { Remote } from './remote';

const NEWLINE = 0x0a;

export interface BlobRequest {
  hash: string;
  /** Takes the content piece by piece; not called for an empty blob. */
  write(piece: Buffer): void;
  end(): void;
}

/** Streams each blob to its request, in order, so that no file has to fit in memory. */
export async function readBlobs(remote: Remote, requests: BlobRequest[]): Promise<void> {
  let index = 0;
  let header = '';
  // Of the current blob, counting the newline that git puts after it. Zero while a header is read.
  let bytesLeft = 0;

  const readHeader = (chunk: Buffer): number => {
    const end = chunk.indexOf(NEWLINE);
    header += chunk.toString('latin1', 0, end < 0 ? chunk.length : end);
    if (end < 0) return chunk.length;
    const size = /^[\da-f]+ blob (\d+)$/.exec(header)?.[1];
    if (size === undefined) throw gitFailure(remote.settings.url, `a file can't be read: ${header}`);
    [header, bytesLeft] = ['', Number(size) + 1];
    return end + 1;
  };
  const readContent = (chunk: Buffer): number => {
    const used = Math.min(chunk.length, bytesLeft);
    bytesLeft -= used;
    const piece = chunk.subarray(0, bytesLeft === 0 ? used - 1 : used);
    if (piece.length > 0) requests[index]?.write(piece);
    if (bytesLeft === 0) requests[index++]?.end();
    return used;
  };

  await remote.local(['cat-file', '--batch', '--buffer'], {
    input: requests.map(({ hash }) => `${hash}\n`).join(''),
    onOutput: (chunk) => {
      for (let rest = chunk; rest.length > 0; ) {
        rest = rest.subarray(bytesLeft === 0 ? readHeader(rest) : readContent(rest));
      }
    },
  });
  if (index < requests.length) throw gitFailure(remote.settings.url, 'some files did not arrive');
}
