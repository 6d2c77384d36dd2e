import { CLIENT } from './database';

/** For what does not depend on the database, and so runs on SQLite alone. */
export const describeOnce = CLIENT === 'sqlite' ? describe : describe.skip;
export const itOnce = CLIENT === 'sqlite' ? it : it.skip;
