import type { TypeSchema } from '../../../common/schemas';
import { isMedia } from '../../../common/uids';
import { scopedType } from '../../../core/plan/registry';
import { isTenantType } from '../../../core/plan/tenant-links';
import { refusal } from '../../../strapi/host/errors';
import { allModels, isComponent, schemaOf } from '../../../strapi/host/host';
import type { Manifest, ModelDescription } from './format';
import { describeModel, differences } from './models';

export const descriptionOf = (uid: string): ModelDescription =>
  describeModel(schemaOf(uid) as TypeSchema, scopedType(uid)?.attribute);

function problemsOf(uid: string, archived: ModelDescription, allowAdditions: boolean): string[] {
  if (!allModels().includes(uid)) return ['it is only in the archive'];
  if (!isComponent(uid) && !isMedia(uid) && !isTenantType(uid))
    return ['groups do not own its entries in this app'];
  // An update of Strapi or of this plugin must not lock anyone out of their archives.
  const tolerant = allowAdditions || uid.startsWith('plugin::');
  return differences(archived, descriptionOf(uid))
    .filter(({ addition }) => !(addition && tolerant))
    .map(({ text }) => text);
}

export function assertSameSchema({ models }: Manifest, allowAdditions: boolean): void {
  const problems = (tolerant: boolean): string[] =>
    Object.entries(models).flatMap(([uid, archived]) =>
      problemsOf(uid, archived, tolerant).map((problem) => `${uid}: ${problem}`)
    );
  const found = problems(allowAdditions);
  if (found.length === 0) return;
  const more = found.length > 1 ? `, and ${found.length - 1} more` : '';
  const remedy =
    problems(true).length === 0
      ? 'This app only has more, so you can import with allowAdditions (--allow-additions).'
      : 'Import it into the version of the app that wrote it.';
  throw refusal(
    'SCHEMA_DIFFERS',
    `The archive has another schema than this app (${found[0]}${more}). Nothing was changed. ${remedy}`,
    { differences: found }
  );
}
