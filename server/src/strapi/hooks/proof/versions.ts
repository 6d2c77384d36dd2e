import { host } from '../../app/host';

/** docs/upgrading.md says what ran on each. */
const TESTED = ['5.37.1', '5.46.0', '5.54.0', '5.61.0'];

/** `untried` has the patches that no call reached, for a cause that says nothing about them. */
export function noteUntestedVersion(untried: string[]): void {
  const { config, log } = host();
  const version = config.get<string>('info.strapi');
  const gaps = untried.length > 0 ? ` It could not try ${untried.join('; ')}.` : '';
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
