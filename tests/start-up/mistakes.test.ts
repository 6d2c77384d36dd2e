import { withApp } from '../support/app';
import { CLIENT } from '../support/database';
import { describeOnce } from '../support/once';
import { guardedTypes, guards, relation, text, uid, userGroup } from '../support/schemas';

const { workspace, note } = guardedTypes;
const typesWith = (changes) => ({ types: { ...guardedTypes, ...changes } });

describeOnce('a mistake stops start-up, and is named with its fix', () => {
  it.each([
    [
      'a misspelt attribute',
      typesWith({ note: { ...note, router: guards({ attribute: 'workspce' }) } }),
      'The guard on GET /notes: api::note.note: "workspce" is not a relation. Relations that lead to a user group: workspace.',
    ],
    [
      'an unknown contentType',
      typesWith({
        workspace: { ...workspace, router: guards({ contentType: 'api::space.space' }) },
      }),
      /GET \/workspaces: "api::space.space" is not a content type .* one of: .*api::workspace.workspace/,
    ],
    [
      'the contentType of another router',
      typesWith({ note: { ...note, router: guards({ contentType: uid('workspace') }) } }),
      'but the route serves api::note.note',
    ],
    [
      'a shared type on a guard’s path',
      {
        types: {
          note,
          workspace: { ...workspace, router: undefined, tenancy: { scoped: false } },
          label: guardedTypes.label,
        },
      },
      'The guard on GET /notes scopes api::workspace.workspace, which says "scoped": false. Remove that',
    ],
    [
      'a scoped type without a group',
      { types: { page: { tenancy: { scoped: true }, attributes: { name: text } } } },
      'Add a manyToOne relation "userGroup"',
    ],
    [
      'a misspelt schema option',
      { types: { page: { tenancy: { scope: true }, attributes: { userGroup } } } },
      'Unrecognized key: "scope"',
    ],
    [
      'submissions under a parent that visitors cannot read',
      {
        types: {
          page: { tenancy: { scoped: true }, attributes: { userGroup } },
          reply: {
            tenancy: { scoped: true, attribute: 'page', submissions: true },
            attributes: { page: relation('manyToOne', 'page') },
          },
        },
      },
      'Make api::page.page public, or remove "submissions"',
    ],
    ['a wrong configuration', { config: { media: 'yes' } }, /expected boolean[^]*media/],
    [
      'an index on a field that cannot have one',
      { ...typesWith({}), config: { indexes: { [uid('note')]: ['workspace'] } } },
      'api::note.note has no field "workspace" that fits into an index. Choose from: name, createdAt',
    ],
    [
      'a content type in one of the plugin’s tables',
      { types: { organization: { attributes: { name: text } } } },
      /"organizations", which api::organization.organization uses.*tablePrefix/,
    ],
  ])('%s', (_, options, message) =>
    withApp(options, (app) => expect(app.start()).rejects.toThrow(message))
  );
});

(CLIENT === 'sqlite' ? it : it.skip)('names each wrong setting at start-up', () => {
  const config = {
    rootDomains: ['https://sites.test'],
    hostPrefixes: ['stg-'],
    hosts: { '*.a.test': 'acme' },
    siteUrl: 'https://sites.test',
    dnsServers: ['not an address'],
  };
  return withApp({ config }, async (app) => {
    const { message } = await app.start().catch((error) => error);
    for (const key of Object.keys(config)) expect(message).toContain(`at ${key}`);
  });
});
