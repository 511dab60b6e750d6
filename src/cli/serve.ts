import { Command } from 'commander';
import { addSettings, settingsOf } from './settings.ts';

export const command: Command = addSettings(new Command('serve'))
  .description('serve the HTTP API, and its documentation at /docs')
  .action(async () => {
    const settings = settingsOf(command);
    await (await import('./server.ts')).serve(settings);
  });
