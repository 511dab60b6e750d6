import { type ErrorData, FaultlineError, toErrorData } from '../../common/errors.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { loadTask, type TaskAddress } from '../../engine/threads/task.ts';
import type { Memory, Supply } from './inputs.ts';
import type { TaskContext } from './tasks.ts';

/** A task with all that it reads. */
export interface Errand {
  task: TaskAddress;
  input: unknown;
  supply: Supply;
}

/** `upload` is the id of the file that the error is about. */
export type Answer = { output: unknown } | { error: ErrorData; upload?: string };

export async function perform({ task, input, supply }: Errand, memory: Memory, crew: Crew): Promise<Answer> {
  // The readers are loaded here, so that a thread that only hands out errands never loads them.
  const [{ Inputs }, loaded] = await Promise.all([import('./inputs.ts'), loadTask(task)]);
  const context: TaskContext = { inputs: new Inputs(supply, memory), crew };
  try {
    return { output: await loaded.run(input, context) };
  } catch (error) {
    return { error: toErrorData(error), upload: context.inputs.culprit };
  }
}

/** Throws the answer's error, with its `upload`. */
export function outputOf(answer: Answer): unknown {
  if ('output' in answer) return answer.output;
  throw Object.assign(new FaultlineError(answer.error), { upload: answer.upload });
}
