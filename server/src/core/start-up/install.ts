import { inSequence } from '../../common/collections';
import { GROUP } from '../../common/uids';
import { setting } from '../../config';
import { hookAuthentication } from '../../strapi/hooks/authentication';
import { hookNewConnections } from '../../strapi/hooks/connections';
import { DOCUMENT_WRITES, hookDocuments, hookValidator } from '../../strapi/hooks/documents';
import { hookEarlyAnswers } from '../../strapi/hooks/early-answers';
import { hookEntityManager } from '../../strapi/hooks/entity-manager';
import { hookInput } from '../../strapi/hooks/input';
import { hookLocales } from '../../strapi/hooks/locales';
import { hookQueryBuilder } from '../../strapi/hooks/query-builder';
import { bindRequests } from '../../strapi/hooks/request-events';
import { hookLifecycles } from '../../strapi/hooks/row-steps';
import { hookSignIn } from '../../strapi/hooks/sign-in';
import { beforeTransactions, hookTransactions } from '../../strapi/hooks/transactions';
import { extensionPoint } from '../../strapi/host/extension-point';
import { setAuthenticating, withAccountsOpen } from '../context/bypass';
import { loadEarly } from '../context/early-load';
import { askAppEarly, varyByCaller } from '../context/naming';
import { noteIssuedToken, noteSignIn } from '../context/own-account';
import { poolShareName } from '../context/reach';
import { isSystem, runWithCallerLost } from '../context/scope';
import { hidesRows, isWatched } from '../plan/models';
import { ownedType } from '../plan/registry';
import { checkDeclared } from '../policy/platform-types';
import { isOpenThrough, lookUp } from '../read/lookups';
import {
  joinCondition,
  looksFurther,
  prepareConditions,
  readDocuments,
  readRows,
  rootCondition,
} from '../read/pipeline';
import { firstAnswer } from '../read/steps';
import {
  aroundAppStatement,
  assertConditionSuffices,
  deleteRelations,
} from '../write/app-statements';
import { placingAttributes } from '../write/bulk-inserts';
import { aroundSync, inheriting } from '../write/locale-copies';
import {
  writeDocument,
  writeLoneRelations,
  writeLoneStatement,
  writeQuery,
} from '../write/pipeline';
import { strapisOwnRead } from '../write/strapis-reads';
import { isWriteChecked } from '../write/suspension';
import { aroundValidation } from '../write/validation';

/** The relations that a caller may write without permission to list their target type. */
const exemptAttributes = (uid: string): string[] =>
  uid === GROUP || ownedType(uid)?.parent === GROUP ? placingAttributes(uid) : [];

/** Lets a feature refuse the data of a request to the content API, before the app's code adds to it. */
export const inputChecks = extensionPoint<(uid: string, data: unknown) => Promise<void>>();

/** Connects each hook into Strapi to the rule that uses it. */
export function installIsolation(): void {
  hookTransactions(poolShareName);
  if (setting('resolveOrganization')) beforeTransactions(askAppEarly);
  hookLifecycles();
  bindRequests();
  hookNewConnections(runWithCallerLost);
  // Nothing tells what a stored answer depended on when it was made.
  hookEarlyAnswers(varyByCaller);
  hookAuthentication({
    started(request) {
      setAuthenticating(request, true);
      if (!request.get('Authorization')) loadEarly({ kind: 'visitor' });
    },
    finished: (request) => setAuthenticating(request, false),
  });
  hookSignIn({
    around: withAccountsOpen,
    answered: noteSignIn,
    issued: noteIssuedToken,
    identified(id) {
      noteSignIn(id);
      if (typeof id === 'number') loadEarly({ kind: 'user', id });
    },
  });
  hookQueryBuilder({
    hides: hidesRows,
    rootCondition,
    joinCondition,
    draftCondition: (uid) => firstAnswer((steps) => steps.draftCondition?.(uid)),
    isOpenThrough,
    linkCondition: (table, on) => firstAnswer((steps) => steps.linkCondition?.(table, on)),
    lookUp,
    looksFurther,
    prepare: prepareConditions,
    watches: isWriteChecked,
    isScoped: () => !isSystem(),
    aroundAppStatement,
    beforeHandOver: assertConditionSuffices,
    aroundStatement: writeLoneStatement,
  });
  hookEntityManager({
    watchesReads: isWatched,
    watches: isWriteChecked,
    beforeWrite: checkDeclared,
    aroundRead: (call) => strapisOwnRead(call) ?? readRows(call),
    aroundWrite: writeQuery,
    aroundRelations: writeLoneRelations,
    deleteRelations,
  });
  hookDocuments(
    isWatched,
    (call) => (DOCUMENT_WRITES.includes(call.action) ? writeDocument : readDocuments)(call),
    checkDeclared
  );
  hookValidator(aroundValidation);
  hookLocales({ aroundSync, inheriting });

  hookInput(exemptAttributes, (uid, data) =>
    inSequence(inputChecks.all().map((check) => () => check(uid, data)))
  );
}
