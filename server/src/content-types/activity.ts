import { recordType } from './record-type';

const short = { type: 'string' };
const long = { type: 'text' };

export const activityTypes = {
  activity: recordType(
    'activity',
    {
      organization: short,
      // Records with a `userGroup` are deleted with it. A manager could erase their tracks that way.
      owningGroup: short,
      action: short,
      actorKind: short,
      actor: short,
      actorName: long,
      contentType: short,
      subject: short,
      subjectName: long,
      subjectLocale: short,
      // These two are JSON. As plain text, they need no cast that differs between databases.
      changedFields: long,
      details: long,
    },
    // The feature adds the indexes, because several begin with the same column.
    [],
    'activities'
  ),
};
