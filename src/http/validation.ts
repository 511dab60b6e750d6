/** Checks requests against their schemas with ajv, and says what is wrong in a user's words. */
import { Ajv, type ErrorObject, type Options } from 'ajv';
import type { FastifySchemaCompiler } from 'fastify';
import Type, { type TSchema } from 'typebox';
import { requestError } from '../common/errors.ts';
import { quote } from '../common/wording.ts';
import { JOB_SCHEMAS, type JobKindName, type JobRequest } from '../jobs/kinds/schemas.ts';

const OPTIONS: Options = { verbose: true, strict: false, validateFormats: false, validateSchema: false };

/** JSON has types of its own. In an address or a form, everything arrives as text. */
const CHECKERS = { json: new Ajv(OPTIONS), text: new Ajv({ ...OPTIONS, coerceTypes: 'array' }) };

/** Throws a 400 unless `value` fits `schema`. Text is turned into the schema's types in place. */
export function check(
  schema: TSchema,
  value: unknown,
  noun: string,
  from: keyof typeof CHECKERS = 'json',
): void {
  const validate = CHECKERS[from].compile(schema);
  if (!validate(value)) throw explain(validate.errors ?? [], noun);
}

const Kind = Type.Object({ kind: Type.Optional(Type.Enum(Object.keys(JOB_SCHEMAS))) });

/** A request, checked against the schema of its kind alone, so that an error speaks of that kind's fields. */
export function checkedRequest(body: unknown): JobRequest {
  check(Kind, body, 'field');
  check(JOB_SCHEMAS[(body as { kind?: JobKindName }).kind ?? 'simulate'].request, body, 'field');
  return body as JobRequest;
}

const NOUNS: Record<string, string> = { querystring: 'parameter', params: 'parameter', headers: 'header' };

/** Fastify's validator compiler. */
export const validatorCompiler: FastifySchemaCompiler<TSchema> =
  ({ schema, httpPart = 'body' }) =>
  (value) => {
    try {
      check(schema, value, NOUNS[httpPart] ?? 'field', httpPart === 'body' ? 'json' : 'text');
      return true;
    } catch (error) {
      return { error: error as Error };
    }
  };

const depth = ({ instancePath }: ErrorObject): number => instancePath.split('/').length;

function explain(errors: ErrorObject[], noun: string): Error {
  // Of a union's branches, the one that got furthest is the one that was meant.
  const error = errors.reduce((best, next) =>
    depth(next) > depth(best) || (depth(next) === depth(best) && next.keyword === 'anyOf') ? next : best,
  );
  const path = error.instancePath.split('/').slice(1);
  const named = (...more: string[]): string => `${noun} ${quote([...path, ...more].join('.'))}`;
  const { additionalProperty, missingProperty } = error.params;
  if (error.keyword === 'additionalProperties') {
    const known = Object.keys(error.parentSchema?.properties ?? {}).join(', ');
    const remedy = known ? `Use one of ${known}.` : 'Leave it out.';
    return requestError('unknown-field', `There is no ${named(additionalProperty)}. ${remedy}`);
  }
  if (error.keyword === 'required')
    return requestError('missing-field', `Give the ${named(missingProperty)}.`);
  return requestError('bad-value', `The ${path.length > 0 ? named() : 'body'} ${demand(error)}.`);
}

function demand({ keyword, params, message, schema, propertyName }: ErrorObject): string {
  if (propertyName !== undefined) return `has the name ${quote(propertyName)}, which ${message}`;
  if (keyword === 'enum')
    return `must be one of ${[...new Set(params.allowedValues.map(String))].join(', ')}`;
  if (keyword === 'const') return `must be ${params.allowedValue}`;
  if (keyword === 'type') return `must be ${withArticle(params.type)}`;
  if (keyword !== 'anyOf') return message ?? 'is not valid';
  const forms = (schema as { type: string; required?: string[] }[]).map(({ type, required }) =>
    required ? `{${required.map((name) => `"${name}": …`).join(', ')}}` : withArticle(type),
  );
  return `must be ${forms.join(' or ')}`;
}

const withArticle = (type: string): string => `${/^[aeiou]/.test(type) ? 'an' : 'a'} ${type}`;
