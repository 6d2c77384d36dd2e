import { internals } from '../host/host';

/** Adds a Boolean field to each content type's GraphQL type, if it has one. */
export function addGraphqlFlag(
  uids: string[],
  name: string,
  resolve: (uid: string, id: number) => Promise<boolean>
): void {
  const graphql = internals().plugin('graphql');
  const extension = graphql?.service('extension');
  extension?.use(({ nexus }: any) => ({
    types: uids
      .filter(
        (uid) =>
          extension.shadowCRUD(uid).isEnabled() && !internals().getModel(uid).attributes[name]
      )
      .map((uid) =>
        nexus.extendType({
          type: graphql.service('utils').naming.getTypeName(internals().getModel(uid)),
          definition: (fields: any) =>
            fields.boolean(name, { resolve: ({ id }: { id: number }) => resolve(uid, id) }),
        })
      ),
  }));
}
