import fc from 'fast-check';

import { NO_OWNER } from '../../server/src/common/owner';
import { atLeast, higher, ROLES } from '../../server/src/common/roles';
import {
  coverage,
  EVERYTHING,
  grantsOf,
  onlyOrganization,
  roleOver,
} from '../../server/src/core/context/access';
import { cacheKeyOf } from '../../server/src/features/scope/cache-keys';
import { forAll } from './properties';

const organizationOf = (id, state = 'active') => ({ id, documentId: `o${id}`, state });
const reachOf = (holdings, organizations = [1, 2, 3].map((id) => organizationOf(id))) => ({
  platform: false,
  everything: false,
  grants: grantsOf(organizations, holdings),
});

// Groups 10 to 19 are in organization 1, and so on.
const ownerOf = (group) => ({ group, organization: Math.floor(group / 10) });
const holding = (group, role) => ({ ...ownerOf(group), role, home: true });

const aGroup = fc.constantFrom(10, 11, 12, 20, 21, 30);
const aRole = fc.constantFrom(...ROLES);
const aLevel = fc.constantFrom('group', 'organization');
const someHoldings = fc.array(
  fc.tuple(aGroup, aRole).map((pair) => holding(...pair)),
  { maxLength: 5 }
);

const covers = ({ whole, partial, groups }, { group, organization }) =>
  whole.includes(organization) || (partial.includes(organization) && groups.includes(group));

describe('roles', () => {
  it('are ordered, and no role is below them all', () => {
    expect(ROLES.filter((role) => atLeast(role, 'member'))).toEqual(['member', 'manager', 'owner']);
    expect(atLeast(undefined, 'viewer')).toBe(false);
  });

  it('combine to the higher one, in either order', () => {
    forAll(aRole, aRole, (a, b) => {
      expect(higher(a, b)).toBe(ROLES.findLast((role) => role === a || role === b));
    });
  });
});

describe('a caller’s role over an entry', () => {
  it('is the one held in its group, and none in a sibling', () => {
    const reach = reachOf([holding(10, 'manager'), holding(11, 'viewer')]);

    expect([10, 11, 12].map((group) => roleOver(reach, ownerOf(group)))).toEqual([
      'manager',
      'viewer',
      undefined,
    ]);
  });

  it('covers the organization for an owner, and for a type of that level', () => {
    expect(roleOver(reachOf([holding(10, 'owner')]), ownerOf(12))).toBe('owner');
    expect(roleOver(reachOf([holding(10, 'viewer')]), ownerOf(12), 'organization')).toBe('viewer');
  });

  it('never depends on what they hold in other organizations', () => {
    forAll(someHoldings, aGroup, aLevel, (holdings, group, level) => {
      const owner = ownerOf(group);
      const local = holdings.filter(({ organization }) => organization === owner.organization);

      expect(roleOver(reachOf(holdings), owner, level)).toBe(
        roleOver(reachOf(local), owner, level)
      );
    });
  });

  it('is none for an ownerless entry, except for the platform', () => {
    forAll(someHoldings, aLevel, (holdings, level) => {
      expect(roleOver(reachOf(holdings), NO_OWNER, level)).toBeUndefined();
    });
    expect(roleOver(EVERYTHING, NO_OWNER)).toBe('owner');
  });

  it('is none in an organization that the request leaves out', () => {
    const reach = reachOf([holding(10, 'owner'), holding(20, 'owner')], [organizationOf(2)]);

    expect([10, 20].map((group) => roleOver(reach, ownerOf(group)))).toEqual([undefined, 'owner']);
  });
});

describe('the sets that SQL tests', () => {
  it('agree with the role over each entry', () => {
    forAll(someHoldings, aGroup, aLevel, aRole, (holdings, group, level, needed) => {
      const [reach, owner] = [reachOf(holdings), ownerOf(group)];

      expect(covers(coverage(reach, level, needed), owner)).toBe(
        atLeast(roleOver(reach, owner, level), needed)
      );
    });
  });

  it('leave only reading during maintenance, except to the platform', () => {
    const reach = reachOf([holding(10, 'owner')], [organizationOf(1, 'maintenance')]);

    expect(coverage(reach, 'group', 'viewer').whole).toEqual([1]);
    expect(coverage(reach, 'group', 'member').whole).toEqual([]);
    expect(coverage({ ...reach, platform: true }, 'group', 'member').whole).toEqual([1]);
  });
});

it('knows the only organization of a caller who has just one', () => {
  const of = (...groups) => onlyOrganization(reachOf(groups.map((id) => holding(id, 'member'))));

  expect([of(), of(10, 11), of(10, 20)]).toEqual([undefined, organizationOf(1), undefined]);
});

describe('a cache key', () => {
  const keyOf = (holdings) => cacheKeyOf('user', reachOf(holdings));
  const viewOf = (holdings) =>
    [10, 11, 12, 20, 21, 30].map((group) => roleOver(reachOf(holdings), ownerOf(group))).join();

  it('ignores the order of memberships', () => {
    forAll(someHoldings, (holdings) => {
      expect(keyOf(holdings.toReversed())).toBe(keyOf(holdings));
    });
  });

  it('changes exactly when a further membership changes some role', () => {
    forAll(someHoldings, aGroup, aRole, (holdings, group, role) => {
      const more = [...holdings, holding(group, role)];

      expect(keyOf(more) === keyOf(holdings)).toBe(viewOf(more) === viewOf(holdings));
    });
  });
});
