import { CLIENT } from '../support/database';
import { relation, text, userGroup } from '../support/schemas';

export const describeOnPostgres = CLIENT === 'postgres' ? describe : describe.skip;

const scoped = (tenancy, attributes, more = {}) => ({
  tenancy: { scoped: true, ...tenancy },
  attributes: { name: text, userGroup, ...attributes },
  ...more,
});

/** Notes are private, posts public, topics lent by libraries, and tags shared. */
export const rowSecurityApp = {
  types: {
    note: scoped(
      {},
      {
        tags: relation('manyToMany', 'tag'),
        topics: relation('oneToMany', 'topic'),
        cover: { type: 'media' },
        parts: { type: 'component', component: 'parts.line', repeatable: true },
      }
    ),
    post: scoped({ public: true }, {}, { draftAndPublish: true }),
    topic: scoped({ library: true }, {}, { draftAndPublish: true }),
    tag: { draftAndPublish: true, attributes: { name: text } },
  },
  components: { line: { name: text } },
  config: { rowSecurity: true },
};

/** Sends SQL through `strapi.db.connection`, as `who` or, given the app, outside any request. */
export const sql = (who, statement, bindings = []) =>
  who.run(
    async (strapi, statement, bindings) => {
      try {
        const { rows, rowCount } = await strapi.db.connection.raw(statement, bindings);
        return { rows, rowCount };
      } catch ({ code, message }) {
        return { code, message };
      }
    },
    statement,
    bindings
  );

export async function namesIn(who, table) {
  const { rows, message } = await sql(who, 'select name from ?? order by name', [table]);
  return rows?.map(({ name }) => name) ?? message;
}

/** Two organizations, whose members have a note each. */
export async function twoTenants(app) {
  const { frontend: acme, rival: globex, ...rest } = await app.acme();
  const notes = [
    await acme.create('notes', { name: 'acme' }),
    await globex.create('notes', { name: 'globex' }),
  ];
  return { acme, rival: globex, notes, ...rest };
}
