// What the generated lifecycle hooks do. `note` adds to the events that are compared.
const { errors } = require('@strapi/utils');

const create = (strapi, { other, api, word }) =>
  (api === 'query' ? strapi.db.query(other) : strapi.documents(other)).create({
    data: { name: word },
  });

module.exports = (strapi, { note, isBare, afterAnswer }) => ({
  change({ params }, { word }) {
    if (params.data) params.data.size = word.length;
  },

  replace({ params }, { word }) {
    params.data = { ...params.data, name: word };
  },

  async read({ action, result }, { uid, api }) {
    const found = result?.id
      ? await strapi.db.query(uid).findOne({ where: { id: result.id }, populate: true })
      : await (api === 'query' ? strapi.db.query(uid) : strapi.documents(uid)).count({});
    note(`read in ${action}`, uid, found);
  },

  create: (event, hook) => create(strapi, hook),

  // Plain Strapi allows these two only where it has no transaction open.
  async knex({ action, model }) {
    if (isBare(model.uid))
      note(
        `read by knex in ${action}`,
        model.uid,
        await strapi.db.connection(model.tableName).orderBy('id').pluck('name')
      );
  },

  later({ model }, hook) {
    if (isBare(model.uid)) afterAnswer(() => create(strapi, hook));
  },

  async update(event, { other, api, word }) {
    const row = await strapi.db.query(other).findOne({ orderBy: 'id' });
    if (!row) return;
    const { id, documentId, locale } = row;
    const data = { name: word };
    await (api === 'query'
      ? strapi.db.query(other).update({ where: { id }, data })
      : strapi.documents(other).update({ documentId, locale, data }));
  },

  throw({ params, result }, { word }) {
    if ((result ?? params.data)?.name === word) throw new errors.ApplicationError(`No ${word}`);
  },
});
