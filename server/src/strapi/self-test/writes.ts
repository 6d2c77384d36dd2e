import { MEMBER_ROLE } from '../../common/uids';
import { missedBy, type Patch, patchesOf } from '../host/patches';

// This file also runs in the command's bundle, where `host()` has no app.

const WRITE_PATH = [
  /^strapi\.db\.(transaction|lifecycles\.run)$/,
  /^strapi\.db\.entityManager\.((create|update|delete)(Many)?|(attach|update)Relations)$/,
  /^strapi\.entityValidator\./,
];

/** The patches that check writes. */
export const writePatches = (strapi: any): Patch[] =>
  patchesOf(strapi).filter(({ name }) => WRITE_PATH.some((pattern) => pattern.test(name)));

/** Writes a member role in every way, rolls back, and returns the patches that were not called. */
export const probeWrites = (strapi: any, data: object = {}): Promise<string[]> =>
  missedBy(writePatches(strapi), () =>
    strapi.db.transaction(async ({ rollback }: any) => {
      const [documents, rows] = [strapi.documents(MEMBER_ROLE), strapi.db.query(MEMBER_ROLE)];
      const { documentId } = await documents.create({ data });
      await documents.update({ documentId, data });
      await documents.delete({ documentId });
      await rows.createMany({ data: [{ documentId }] });
      await rows.updateMany({ where: { documentId }, data: { documentId } });
      await rows.deleteMany({ where: { documentId } });
      await rollback();
    })
  );
