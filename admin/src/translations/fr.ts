import activity from './activity/fr.json';
import downloads from './downloads/fr.json';
import editor from './editor/fr.json';
import roles from './roles/fr.json';
import screens from './screens/fr.json';
import viewAs from './view-as/fr.json';
import webhooks from './webhooks/fr.json';

export default {
  ...editor,
  ...screens,
  ...activity,
  ...downloads,
  ...roles,
  ...viewAs,
  ...webhooks,
};
