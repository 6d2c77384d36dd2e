import { USER } from '../../rules/uids';
import { strapiUtils } from '../app/errors';
import { internals } from '../app/host';
import { wrap } from './wrap';

interface EmailHooks {
  areHidden(): Promise<boolean>;
  assertShown(): Promise<void>;
  isTestedBy(uid: string, query: unknown): boolean;
}

/** Strapi's `private` holds for every caller. This makes an account's `email` private to some. */
export function hookAccountEmails({ areHidden, assertShown, isTestedBy }: EmailHooks): void {
  const strapi = internals();
  const getModel = (uid: string): any => strapi.getModel(uid);
  const removeEmail = ({ key, schema }: any, { remove }: any): void => {
    if (key === 'email' && schema?.uid === USER) remove(key);
  };
  strapi.sanitizers.add(
    'content-api.output',
    (schema: any) => async (data: any) =>
      (await areHidden())
        ? strapiUtils().traverseEntity(removeEmail, { schema, getModel }, data)
        : data
  );
  wrap(strapi.contentAPI.sanitize, 'query', async (original, query, schema, ...rest) => {
    if (isTestedBy(schema?.uid, query)) await assertShown();
    return original(query, schema, ...rest);
  });
  // GraphQL sanitizes few of its answers.
  const guard = async (next: any, ...args: unknown[]): Promise<unknown> => {
    await assertShown();
    return next(...args);
  };
  strapi
    .plugin('graphql')
    ?.service('extension')
    .use({ resolversConfig: { 'UsersPermissionsUser.email': { middlewares: [guard] } } });
}
