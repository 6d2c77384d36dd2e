import { useApp } from '../support/app';
import { describeOnce } from '../support/once';
import { text, userGroup } from '../support/schemas';
import { recordsOf, seed, tenants } from './support';

describeOnce('with activity: false', () => {
  const app = useApp({
    types: { note: { tenancy: { scoped: true }, attributes: { name: text, userGroup } } },
    config: { activity: false },
  });

  it('records nothing, and keeps the records that there are', async () => {
    const { organization, owner } = await tenants(app);
    await seed(app, organization, [{ age: 400, subject: 'old' }]);
    await owner.create('notes', { name: 'Unrecorded' });

    expect(await app.service('activity', 'prune')).toEqual({ deleted: 0 });
    expect(await recordsOf(owner)).toMatchObject([{ subject: 'old' }]);
  });
});
