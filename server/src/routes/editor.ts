import type { Route } from './content-api';

export const editorRoutes: Route[] = [];
