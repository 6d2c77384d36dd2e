import { isViewing } from '../../core/context/viewing';
import { beforeStatements, changesData } from '../../strapi/database/changing-statements';
import { refusal } from '../../strapi/host/errors';

export const viewOnly = (): Error =>
  refusal('VIEW_ONLY', 'Nothing can be changed while you view as a member. Stop viewing first.');

export function assertNotViewing(): void {
  if (isViewing()) throw viewOnly();
}

function refuseChange({ sql }: { sql: string }): void {
  if (isViewing() && changesData(sql)) throw viewOnly();
}

/** Covers query builders and raw SQL. An app in which nobody has viewed yet does not pay for it. */
export const watchStatements = (): void => beforeStatements(refuseChange);
