import type { Route } from './content-api';

export const screenRoutes: Route[] = [];
