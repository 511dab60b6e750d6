/** Loads a module by its path under src/. In the threads' bundle, scripts/bundle.js puts a table in this file's place. */
export function importModule(path: string): Promise<unknown> {
  return import(new URL(`../../${path}`, import.meta.url).href);
}
