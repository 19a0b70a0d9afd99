// Code that V8 restores from a code cache can't use import(), so the build keeps this in a file of its own.
export function nativeImport(url: string): Promise<unknown> {
  return import(url);
}
