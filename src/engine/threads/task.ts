import { importModule } from './modules.ts';

/** Where a thread finds a task: a module under src/, and a name within it. */
export interface TaskAddress {
  module: string;
  name: string;
}

/** A function that any thread of the pool can run. Its input and output must survive structured cloning. */
export interface Task<Input, Output, Context> extends TaskAddress {
  run(input: Input, context: Context): Output;
}

const SOURCE_ROOT = new URL('../../', import.meta.url).href;
const defined = new Map<string, Task<unknown, unknown, unknown>>();

/** Declares a task. Call it at the top level of a module, with that module's `import.meta.url`. */
export function defineTask<Input, Output, Context>(
  moduleUrl: string,
  name: string,
  run: (input: Input, context: Context) => Output,
): Task<Input, Output, Context> {
  const task = { module: moduleUrl.slice(SOURCE_ROOT.length).replace(/\.ts$/, '.js'), name, run };
  defined.set(`${task.module}#${name}`, task);
  return task;
}

export async function loadTask({ module, name }: TaskAddress): Promise<Task<unknown, unknown, unknown>> {
  const key = `${module}#${name}`;
  if (!defined.has(key)) await importModule(module);
  const task = defined.get(key);
  if (!task) throw new Error(`There is no task ${key}.`);
  return task;
}
