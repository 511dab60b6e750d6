import type { InputFile } from '../../formats/text.ts';
import type { Inputs } from '../thread/inputs.ts';
import type { Reference } from '../thread/references.ts';

/** One kind of file that users upload. All but `needs` runs on a pool thread. */
export interface UploadKind<Content, Options> {
  /** As messages name it. */
  noun: string;
  /** The other uploads that `read` asks `inputs` for. */
  needs?(options: Options): Reference[];
  /** The content must be plain data, as it is cached and shared between threads. */
  read(
    file: InputFile,
    options: Options & { format?: string },
    inputs: Inputs,
  ): { format: string; content: Content };
  /** What users are told of the upload. */
  describe(content: Content): { warnings: string[] } & Record<string, unknown>;
}
