import { attempt } from '../support/queries';
import { app, PROJECT, to } from './ownership.setup';

it('keeps adopt, repair and the audit from every tenant, owners included', async () => {
  const { head } = await app.acme();
  for (const caller of [await app.user(head.group, 'owner'), head, app.visitor]) {
    for (const [service, method] of [
      ['ownership', 'adopt'],
      ['ownership', 'repair'],
      ['audit', 'run'],
      ['audit', 'ownedTypes'],
    ]) {
      const { code } = await attempt(caller, service, method, {
        contentType: PROJECT,
        ...to(head),
      });
      expect(code).toBe('PLATFORM_ONLY');
    }
  }
});
