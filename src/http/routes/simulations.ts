import { leaveBodiesUnparsed, withIntake } from '../bodies.ts';
import type { Routes } from '../operation.ts';
import { requestFromForm } from '../simulation-form.ts';
import { submit } from '../submission.ts';
import { MAX_WAIT_SECONDS, SUBMISSION, waiting } from './jobs.schema.ts';
import { SimulationForm } from './simulations.schema.ts';

export const simulationRoutes: Routes = async (app, { service }) => {
  await leaveBodiesUnparsed(app);

  app.post(
    '/v1/simulations',
    {
      schema: {
        operationId: 'simulate',
        summary: 'Upload the files and grade them, in one call',
        description:
          'Give a netlist, and patterns or a `random` count. The other fields are those of a job, with objects ' +
          'written as JSON; a blank one is left out. The files stay as uploads, and the answer is the job.',
        tags: ['simulations'],
        ...SUBMISSION,
        querystring: waiting('until it ends'),
        documented: { body: { content: { 'multipart/form-data': { schema: SimulationForm } } } },
      },
    },
    async (request, reply) => {
      const job = await withIntake(service.uploads, (intake) => requestFromForm(request, intake));
      return submit(service, job, request.query.wait ?? MAX_WAIT_SECONDS, reply);
    },
  );
};
