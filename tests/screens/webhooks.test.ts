import { manage } from '../support/screens';
import { app, staff } from './screens.setup';

describe('webhooks', () => {
  it('ticks the plugin’s events, and leaves the others', async () => {
    const body = { name: 'CRM', url: `${app.url}/hook`, headers: {}, events: ['entry.publish'] };
    const { id } = (await staff.send('POST', '/admin/webhooks', { body })).data;
    const tick = (events) => staff.put(manage(`webhooks/${id}`), { events });
    const stored = async () => (await staff.read(`/admin/webhooks/${id}`)).events;

    await tick(['multi-tenant.member.add']);
    expect(await stored()).toEqual(['entry.publish', 'multi-tenant.member.add']);
    expect(await staff.read(manage('webhooks'))).toMatchObject({
      events: expect.arrayContaining(['multi-tenant.invitation.accept']),
      webhooks: [{ name: 'CRM', events: ['multi-tenant.member.add'] }],
    });
    expect((await tick(['entry.delete'])).status).toBe(400);
    await tick([]);
    expect(await stored()).toEqual(['entry.publish']);
  });
});
