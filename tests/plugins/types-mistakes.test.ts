import { validateConfig } from '../../server/src/config';
import { classifyTypes } from '../../server/src/core/plan/declarations';
import { setHost } from '../../server/src/strapi/host/host';
import { FILE, GROUP } from '../support/fixtures';
import { relation, text, userGroup } from '../support/schemas';

const MENU = 'plugin::menus.menu';
const ITEM = 'plugin::menus.item';
const USER = 'plugin::users-permissions.user';
const scoped = { scoped: true };

const schemas = Object.fromEntries(
  [
    { uid: MENU },
    { uid: ITEM, attributes: { menu: relation('manyToOne', MENU) } },
    { uid: 'plugin::forum.post', attributes: { userGroup: text } },
    { uid: 'api::note.note', attributes: { userGroup }, pluginOptions: { 'multi-tenant': scoped } },
    ...[USER, FILE, GROUP, 'admin::role'].map((uid) => ({ uid })),
  ].map((schema) => [schema.uid, { attributes: {}, ...schema }])
);

function check(types) {
  validateConfig({ types });
  setHost({ config: { get: () => ({ types }) } });
  classifyTypes(schemas, []);
}

it.each([
  [{ [MENU]: { public: true } }, 'Expected "scoped: true"'],
  [{ [MENU]: { ...scoped, pubic: true } }, 'Unrecognized key: "pubic"'],
  [
    { 'plugin::menu.menu': scoped },
    `choose from: ${MENU}, ${ITEM}, plugin::forum.post, api::note.note.`,
  ],
  [{ [ITEM]: { ...scoped, attribute: 'menu' } }, 'list the type that it leads to in "types" too'],
  [{ 'plugin::forum.post': scoped }, 'a "userGroup" that is no relation to'],
  [{ 'api::note.note': { scoped: false } }, 'its schema scopes it already'],
  [{ [USER]: scoped }, 'The option "users" isolates them'],
  [{ [FILE]: scoped }, 'the option "media" scopes files and folders together'],
  [{ [GROUP]: scoped }, 'always isolated'],
  [{ 'admin::role': scoped }, 'the same for all tenants'],
])('refuses the types %j, and names the remedy', (types, message) => {
  expect(() => check(types)).toThrow(message);
});
