import { defineApp } from '../support/app';
import { useCloudinary } from '../support/cloudinary';
import { describeOnce } from '../support/once';
import { itKeepsFiles, memo } from '../support/providers';

describeOnce('with Strapi’s Cloudinary provider', () => {
  const { assets, options } = useCloudinary();
  const app = defineApp({ types: { memo } });
  afterAll(() => app.stop());

  describe.each([{ storagePrefix: true }, {}])('and the options %j', (config) => {
    beforeAll(() => app.start({ config, ...options() }));

    itKeepsFiles(app, { keys: () => [...assets.keys()], lose: (key) => assets.delete(key) });
  });
});
