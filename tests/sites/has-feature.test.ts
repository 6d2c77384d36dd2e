import { alsoIn, app, site } from './production-site.setup';

describe('the policy has-feature', () => {
  it('passes only where the flag is true', async () => {
    const on = await site({ settings: { features: { shop: true } } });
    for (const caller of [on.owner, app.visitor.in(on), await app.token(on.group)])
      expect((await caller.get('products')).status).toBe(200);

    for (const settings of [null, { features: { shop: 'false' } }, { features: null }]) {
      const off = await site({ settings });
      for (const caller of [off.owner, app.visitor.in(off), on.owner.in(off)])
        expect(await caller.get('products')).toMatchObject({ status: 403, code: 'FEATURE_OFF' });
    }
    for (const caller of [app.visitor, await app.user()])
      expect((await caller.get('products')).status).toBe(403);
  });

  it('needs it in each organization that the request reaches', async () => {
    const [on, off] = [await site({ settings: { features: { shop: true } } }), await site()];
    await alsoIn(on.owner, off.group);
    expect((await on.owner.get('products')).code).toBe('FEATURE_OFF');
    expect((await on.owner.in(on).get('products')).status).toBe(200);
  });
});
