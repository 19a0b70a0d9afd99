const PATIENCE_MILLISECONDS = 2000;
const FILE_REQUEST = /FSReq|CloseReq/;

/**
 * Lets reads, writes and imports that the plopfile did not await come to an end. Under Plop they have the time that a
 * person takes to answer, or that its next action takes to start, and plopfiles count on that.
 */
export async function fileWorkEnded(): Promise<void> {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  await new Promise(setImmediate);
  while (Date.now() < deadline && process.getActiveResourcesInfo().some((kind) => FILE_REQUEST.test(kind))) {
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
}
