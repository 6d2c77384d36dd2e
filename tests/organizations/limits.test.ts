import {
  accept,
  app,
  INVITATIONS,
  invite,
  ORGANIZATIONS,
  signUp,
} from '../invitations/sign-up.setup';
import { ORGANIZATION } from '../support/fixtures';

describe('limits', () => {
  const setPlan = ({ organization }, settings) =>
    app.documents(ORGANIZATION, 'update', {
      documentId: organization.documentId,
      data: { settings },
    });
  const limitsHit = (answers) => answers.map(({ error }) => error?.details.limit).sort();

  it('hold for members, groups and pending invitations, also under concurrent requests', async () => {
    const owner = await signUp();
    await setPlan(owner, { seats: 2, groups: 2, invitations: 2 });
    const guests = [await app.user(), await app.user(), await app.user()];

    const groups = await Promise.all(
      [1, 2].map(() => owner.post('multi-tenant/user-groups', { parent: owner.group.id }))
    );
    const invitations = await Promise.all(guests.map(({ email }) => invite(owner, email)));
    const accepted = await Promise.all(
      invitations.flatMap(({ data }, index) => (data ? [accept(guests[index], data)] : []))
    );

    expect([limitsHit(groups), limitsHit(invitations), limitsHit(accepted)]).toEqual([
      ['groups', undefined],
      ['invitations', undefined, undefined],
      ['members', undefined],
    ]);
    expect(await owner.read(INVITATIONS)).toHaveLength(1);
  });

  it('hold for organizations per user', async () => {
    const owner = await signUp();

    const answers = await Promise.all(
      [1, 2, 3].map(() => owner.post(ORGANIZATIONS, { name: 'Another' }))
    );

    expect(limitsHit(answers)).toEqual(['organizationsPerUser', 'organizationsPerUser', undefined]);
  });
});
