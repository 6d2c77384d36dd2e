import { withApp } from '../support/app';
import { describeOnPostgres, namesIn, rowSecurityApp, twoTenants } from './app';

const withIndex = (index) => ({ ...rowSecurityApp, files: { 'src/index.js': index } });

describeOnPostgres('installing row security', () => {
  it('covers an app that has used its pool in register', () => {
    const early = {
      async register({ strapi }) {
        await strapi.db.connection.raw('select 1');
      },
    };

    return withApp(withIndex(early), async (app) => {
      await app.start();
      const { acme } = await twoTenants(app);

      const seen = await Promise.all(Array.from({ length: 6 }, () => namesIn(acme, 'notes')));

      expect(seen).toEqual(Array(6).fill(['acme']));
    });
  });

  it('stops the start with a driver that cannot limit a text to one statement', () => {
    // Before 8.12, pg ignores the option `queryMode`.
    const oldDriver = {
      register({ strapi }) {
        const { client } = strapi.db.connection;
        const { driver } = client;
        client.driver = Object.create(driver, {
          Query: {
            value: function Query({ text }) {
              return new driver.Query({ text });
            },
          },
        });
      },
    };

    return withApp(withIndex(oldDriver), (app) =>
      expect(app.start()).rejects.toThrow('needs the driver "pg" in version 8.12')
    );
  });
});
