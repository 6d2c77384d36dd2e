import { MAX_NAME_LENGTH } from '../../common/limits';
import { refusal } from '../../strapi/host/errors';

/**
 * `db.query` skips Strapi's validation, which in any case allows the NUL that PostgreSQL rejects.
 */
export function assertStorableName(name: unknown): void {
  if (typeof name !== 'string' || (name.length <= MAX_NAME_LENGTH && !name.includes('\0'))) return;
  throw refusal(
    'INVALID_INPUT',
    `"name" must be text of at most ${MAX_NAME_LENGTH} characters, without a NUL character.`
  );
}
