import { groupBy, unique } from '../../../common/collections';
import { host } from '../../host/host';

/** docs/upgrading.md says what ran on each. */
const TESTED = ['5.37.1', '5.46.0', '5.54.0', '5.61.0'];

/** A patch that no call reached, for a cause that says nothing about it. */
export interface Untried {
  patch: string;
  reason: string;
}

const listed = (untried: Untried[]): string =>
  [...groupBy(untried, ({ reason }) => reason)]
    .map(([reason, same]) => `${unique(same.map(({ patch }) => patch)).join(', ')} (${reason})`)
    .join('; ');

export function noteUntestedVersion(untried: Untried[]): void {
  const { config, log } = host();
  const version = config.get<string>('info.strapi');
  const gaps = untried.length > 0 ? ` It could not try ${listed(untried)}.` : '';
  // On a tested version the cause is in the app, and the tests have shown Strapi's side.
  if (TESTED.includes(version)) {
    if (gaps) log.debug(`[tenancy] The start-up proof passed.${gaps}`);
    return;
  }
  log.warn(
    `[tenancy] The plugin was not tested with Strapi ${version}. Its start-up proof passed.${gaps} ` +
      'Run "npx strapi-tenancy verify" once before you deploy this version.'
  );
}
