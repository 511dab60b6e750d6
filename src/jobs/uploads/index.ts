import { defects } from './defects.ts';
import { faultList } from './fault-list.ts';
import type { UploadKind } from './kind.ts';
import { library } from './library.ts';
import { netlist } from './netlist.ts';
import { patterns } from './patterns.ts';

const KINDS = { netlist, library, patterns, 'fault-list': faultList, defects };

export type UploadKindName = keyof typeof KINDS;

/** What reading a file of a kind gives. */
export type UploadContent<Name extends UploadKindName> = ReturnType<(typeof KINDS)[Name]['read']>['content'];

/** The options of any kind. Each reads its own. */
export type UploadOptions = Parameters<(typeof KINDS)[UploadKindName]['read']>[1];

export const UPLOAD_KINDS: Record<UploadKindName, UploadKind<unknown, UploadOptions>> = KINDS;
