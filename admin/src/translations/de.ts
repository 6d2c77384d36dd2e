import activity from './activity/de.json';
import downloads from './downloads/de.json';
import editor from './editor/de.json';
import roles from './roles/de.json';
import screens from './screens/de.json';
import viewAs from './view-as/de.json';
import webhooks from './webhooks/de.json';

export default {
  ...editor,
  ...screens,
  ...activity,
  ...downloads,
  ...roles,
  ...viewAs,
  ...webhooks,
};
