// For steps that seldom have to wait. A large run takes thousands of them, and as async functions they cost a tenth of it.

export type Awaitable<T> = T | Promise<T>;

// Not instanceof, since a plopfile may put a library's class in the place of the global Promise.
function isPromise<T>(value: Awaitable<T>): value is Promise<T> {
  return typeof (value as Promise<T> | undefined)?.then === 'function';
}

/** `promise.then`, but at once if `value` is no promise. */
export function andThen<T, Result>(value: Awaitable<T>, next: (value: T) => Awaitable<Result>): Awaitable<Result> {
  return isPromise(value) ? value.then(next) : next(value);
}

/** The result of `work`, or of `onError` if it throws or its promise is rejected. */
export function orElse<T>(work: () => Awaitable<T>, onError: (error: unknown) => T): Awaitable<T> {
  try {
    const result = work();
    return isPromise(result) ? result.catch(onError) : result;
  } catch (error) {
    return onError(error);
  }
}

/** Does `work` for one item after the other. Before each, it waits for the promise that `pauseIfDue` may give. */
export async function eachInTurn<T>(
  items: readonly T[],
  pauseIfDue: () => Awaitable<void>,
  work: (item: T, index: number) => Awaitable<void>,
): Promise<void> {
  for (let index = 0; index < items.length; index++) {
    const pause = pauseIfDue();
    if (pause) await pause;
    const pending = work(items[index] as T, index);
    if (pending) await pending;
  }
}
