import { setting } from '../../config';
import type { Feature } from '../../core/api/feature';
import { writeSteps } from '../../core/write/steps';
import { watchReads } from '../../strapi/patches/row-steps';
import { eventSteps } from '../organizations/events';
import { organizationSteps } from '../organizations/steps';
import { archivedActivity } from './archive';
import { groupDeletions } from './deleted-groups';
import { documentSteps, noteRead } from './document-writes';
import { recordMoves } from './entries';
import { recordEvents } from './events';
import { activityOperations } from './operations';
import { activityIndexes } from './pages';
import { schedulePruning } from './prune';
import { querySteps } from './query-writes';
import { activityRoutes, controller } from './routes';
import { activity } from './service';
import { watchSettings } from './settings';

export const activityFeature: Feature = {
  services: { activity },
  controllers: { activity: controller },
  routes: activityRoutes,
  operations: activityOperations,
  archived: [archivedActivity],
  indexes: activityIndexes,
  install() {
    if (!setting('activity')) return;
    writeSteps.add(documentSteps);
    writeSteps.add(querySteps);
    writeSteps.add({ statement: watchSettings, moved: recordMoves });
    watchReads(noteRead);
    organizationSteps.add(groupDeletions);
    eventSteps.add(recordEvents);
  },
  async bootstrap() {
    if (setting('activity')) schedulePruning();
  },
};
