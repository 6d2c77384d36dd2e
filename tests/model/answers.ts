// Each of these reads as the step's caller, and expects what the model shows them.
import { names } from '../support/client';
import { PAGE_POPULATE, pageLine, versionLine } from './page-lines';
import { LOCALES } from './schema';

const pagination = { pageSize: 100 };

async function entries({ world, caller, client, pick }) {
  const [type, status] = [pick(Object.keys(world.entries)), pick(['draft', 'published'])];
  const { data, body } = await client.get(`${type}s`, { status, pagination });
  const expected = names(world.list(caller, type, status));
  expect([type, names(data), body.meta.pagination.total]).toEqual([
    type,
    expected,
    expected.length,
  ]);
}

async function tags({ world, caller, client }) {
  const seen = [...world.tagged].filter((project) => world.sees(caller, project));
  const found = await client.read('tags', {
    populate: 'projects',
    filters: { projects: { name: { $notNull: true } } },
  });
  expect(found.map(({ projects }) => names(projects))).toEqual(
    seen.length > 0 ? [names(seen)] : []
  );
}

const visibleVersions = ({ world, caller }) =>
  world.pages.filter((page) => world.sees(caller, page)).flatMap(({ versions }) => versions);

async function pages(step) {
  const { world, caller, client, pick } = step;
  const [locale, status] = [pick(LOCALES), pick(['draft', 'published'])];
  const sees = (target) => target && (world.files.includes(target) || world.sees(caller, target));
  const onlyWithBadge = pick([true, false, false]);
  const filters = onlyWithBadge ? { badge: { project: { name: { $notNull: true } } } } : {};
  const found = await client.read('pages', {
    locale,
    status,
    filters,
    pagination,
    populate: PAGE_POPULATE,
  });
  const expected = visibleVersions(step)
    .filter((version) => version.locale === locale && version.status === status)
    .filter(({ badge }) => !onlyWithBadge || sees(badge));
  expect(found.map(pageLine).sort()).toEqual(
    expected.map((version) => versionLine(version, sees)).sort()
  );
}

async function components(step) {
  const count = await step.client.run((strapi) => strapi.db.query('parts.section').count());
  expect(count).toBe(visibleVersions(step).flatMap(({ blocks }) => blocks).length);
}

async function files({ world, caller, client, pick }) {
  const one = pick(world.files);
  if (one) {
    const { status } = await client.get(`upload/files/${one.id}`);
    expect(status).toBe(world.readsFile(caller, one) ? 200 : 404);
  }
  const { body } = await client.get('upload/files');
  expect(names(body)).toEqual(names(world.files.filter((file) => world.sees(caller, file))));
}

export async function expectAnswers(step) {
  const { world, caller, client, pick } = step;
  if (!world.isAdmitted(caller))
    return expect((await client.get('projects')).code).toBe('NOT_A_MEMBER');
  await pick([entries, entries, tags, pages, pages, components, files])(step);
}
