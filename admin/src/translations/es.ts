import activity from './activity/es.json';
import downloads from './downloads/es.json';
import editor from './editor/es.json';
import roles from './roles/es.json';
import screens from './screens/es.json';
import viewAs from './view-as/es.json';
import webhooks from './webhooks/es.json';

export default {
  ...editor,
  ...screens,
  ...activity,
  ...downloads,
  ...roles,
  ...viewAs,
  ...webhooks,
};
