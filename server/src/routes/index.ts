import { contentApiRoutes } from './content-api';
import { editorRoutes } from './editor';
import { screenRoutes } from './screens';

export const routes = {
  'content-api': { type: 'content-api', routes: contentApiRoutes },
  admin: { type: 'admin', routes: [...editorRoutes, ...screenRoutes] },
};
