// Runs in the Strapi process.
const { randomBytes } = require('node:crypto');

const ROWS_PER_INSERT = 200;

/** Stores the rows that Strapi's permission service would, which takes five statements for each. */
exports.insertAdminPermissions = async (strapi, permissions) => {
  const { joinTable } = strapi.db.metadata.get('admin::permission').attributes.role;
  const query = strapi.db.query('admin::permission');
  for (let start = 0; start < permissions.length; start += ROWS_PER_INSERT) {
    const roles = new Map();
    const data = permissions.slice(start, start + ROWS_PER_INSERT).map(({ role, ...fields }) => {
      const documentId = randomBytes(12).toString('hex');
      roles.set(documentId, role);
      // Strapi does not turn the default of a JSON field into text.
      return { actionParameters: {}, conditions: [], ...fields, documentId };
    });
    await strapi.db.transaction(async ({ trx }) => {
      await query.createMany({ data });
      // MySQL does not return the ids of a bulk insert.
      const where = { documentId: [...roles.keys()] };
      const rows = await query.findMany({ where, select: ['id', 'documentId'] });
      const links = rows.map(({ id, documentId }) => ({
        permission_id: id,
        role_id: roles.get(documentId),
        permission_ord: id,
      }));
      await strapi.db.getConnection(joinTable.name).transacting(trx).insert(links);
    });
  }
};
