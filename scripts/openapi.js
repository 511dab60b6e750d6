// Writes openapi/openapi.json from the routes of the built server.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { DEFAULTS } from '../dist/src/cli/settings.js';
import { buildApp } from '../dist/src/http/app.js';
import { openService } from '../dist/src/jobs/service.js';

const log = pino({ level: 'silent' });
const dataDir = mkdtempSync(join(tmpdir(), 'faultline-openapi-'));
const service = await openService({ dataDir, threads: 1 }, log);
try {
  const app = await buildApp({ service, limits: DEFAULTS, access: DEFAULTS, log });
  await app.ready();
  mkdirSync('openapi', { recursive: true });
  writeFileSync('openapi/openapi.json', `${JSON.stringify(app.swagger(), null, 2)}\n`);
  await app.close();
} finally {
  await service.close();
  rmSync(dataDir, { recursive: true });
}
