/** The OpenAPI 3.1 specification, made from the routes' schemas, and Swagger UI on top of it. */
import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { VERSION } from '../common/version.ts';

const DESCRIPTION = `Grades test patterns against the faults of a gate-level netlist.

To try it, open **POST /v1/simulations**, press *Try it out*, choose a netlist, and either choose a pattern file or
type a count into \`random\`. Errors are \`application/problem+json\`, with a stable \`code\`.`;

const TAGS = {
  simulations: 'Files in, result out, in one call.',
  uploads: 'Netlists, libraries, patterns and fault lists, kept for any number of jobs.',
  jobs: 'Submitting, following and cancelling.',
  results: 'What a job that has succeeded can tell.',
  'self-test': 'Signatures, aliasing, and diagnosis from a built-in self-test.',
  diagnosis: 'From a failing chip to the fault.',
  server: 'Health and metrics.',
};

/** The one-call form is long, so it scrolls within the page. A blank field means the same, sent or not. */
const FORM_STYLE = `.swagger-ui .opblock-section-request-body .table-container { max-height: 31em; overflow-y: scroll }
.swagger-ui .parameter__empty_value_toggle { display: none }`;

/** A schema, or any other part of the specification. */
type Node = { [key: string]: Node };

/** Call it before any route is added. */
export async function serveDocs(app: FastifyInstance): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'faultline',
        version: VERSION,
        description: DESCRIPTION,
        license: { name: 'MIT', identifier: 'MIT' },
      },
      tags: Object.entries(TAGS).map(([name, description]) => ({ name, description })),
      components: {
        securitySchemes: {
          token: { type: 'http', scheme: 'bearer', description: 'Needed if the server has tokens.' },
        },
      },
      security: [{ token: [] }, {}],
    },
    // A route that reads or checks its body itself describes it in `documented`.
    transform: ({ schema, url }) => ({ url, schema: { ...schema, ...schema?.documented } }),
    transformObject: (document) => nameSchemas(Reflect.get(document, 'openapiObject')),
  });
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    theme: { title: 'faultline', css: [{ filename: 'forms.css', content: FORM_STYLE }] },
    uiConfig: { layout: 'BaseLayout', displayRequestDuration: true, defaultModelsExpandDepth: 0 },
    transformSpecification: (specification) => blankForms(specification as Node),
  });
  app.get('/openapi.json', { schema: { hide: true } }, async () => app.swagger());
  app.get('/', { schema: { hide: true } }, (_, reply) => reply.redirect('/docs'));
}

declare module 'fastify' {
  interface FastifySchema {
    /** Parts of the schema that go into the specification, but that Fastify does not check. */
    documented?: { body: object };
  }
}

/** Moves each schema that has a title into `components`, so that generated clients have named types. */
function nameSchemas(specification: Node): Node {
  const schemas: Node = {};
  const replacer = (key: string, node: Node | null): unknown => {
    if (key === '' || typeof node?.title !== 'string' || !(node.type ?? node.anyOf)) return node;
    schemas[node.title] ??= JSON.parse(JSON.stringify(node, replacer));
    return { $ref: `#/components/schemas/${node.title}` };
  };
  const named = JSON.parse(JSON.stringify(specification, replacer));
  return { ...named, components: { ...named.components, schemas } };
}

/** Swagger UI fills a form with made-up values such as "string", and sends them. Empty examples keep it blank. */
function blankForms(specification: Node): Node {
  for (const { post } of Object.values(specification.paths)) {
    const fields = post?.requestBody?.content['multipart/form-data']?.schema.properties ?? {};
    for (const field of Object.values(fields)) {
      const type = String(field.type);
      Object.assign(
        field,
        { examples: [type === 'array' ? [] : ''] },
        type === 'object' && { type: 'string' },
      );
    }
  }
  return specification;
}
