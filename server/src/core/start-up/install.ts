import { inSequence } from '../../common/collections';
import { GROUP } from '../../common/uids';
import { setting } from '../../config';
import { extensionPoint } from '../../strapi/host/extension-point';
import { checkAnyWrite } from '../../strapi/host/write-checks';
import { patchAuthentication } from '../../strapi/patches/authentication';
import { patchNewConnections, patchSessionSettings } from '../../strapi/patches/connections';
import { DOCUMENT_WRITES, patchDocuments, patchValidator } from '../../strapi/patches/documents';
import { watchEarlyAnswers } from '../../strapi/patches/early-answers';
import { patchEntityManager } from '../../strapi/patches/entity-manager';
import { patchInput } from '../../strapi/patches/input';
import { patchLocales } from '../../strapi/patches/locales';
import { patchWaitsForOwnLocks } from '../../strapi/patches/own-locks';
import { patchQueryBuilder } from '../../strapi/patches/query-builder';
import { patchReadTransactions } from '../../strapi/patches/read-transactions';
import { bindRequests } from '../../strapi/patches/request-events';
import { patchLifecycles } from '../../strapi/patches/row-steps';
import { patchSignIn } from '../../strapi/patches/sign-in';
import { beforeTransactions, patchTransactions } from '../../strapi/patches/transactions';
import { setAuthenticating, withAccountsOpen } from '../context/bypass';
import { poolShareName } from '../context/current-access';
import { loadEarly } from '../context/early-load';
import { noteIssuedToken, noteSignIn } from '../context/own-account';
import { askAppEarly, varyByCaller } from '../context/request-selector';
import { isSystem, runWithCallerLost } from '../context/scope';
import { hidesRows, isWatched } from '../plan/models';
import { scopedType } from '../plan/registry';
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
  uid === GROUP || scopedType(uid)?.parent === GROUP ? placingAttributes(uid) : [];

/** Lets a feature validate the data of a content API request, before the app's code adds to it. */
export const inputChecks = extensionPoint<(uid: string, data: unknown) => Promise<void>>();

function beforeWrite(uid: string): Promise<void> | undefined {
  checkAnyWrite();
  return checkDeclared(uid);
}

/** Connects each hook into Strapi to the rule that uses it. */
export function installIsolation(): void {
  patchTransactions(poolShareName);
  if (setting('resolveOrganization')) beforeTransactions(askAppEarly);
  patchSessionSettings();
  patchWaitsForOwnLocks();
  patchReadTransactions();
  patchLifecycles();
  bindRequests();
  patchNewConnections(runWithCallerLost);
  // A cached response does not record whether it depended on the caller, so assume that it did.
  watchEarlyAnswers(varyByCaller);
  patchAuthentication({
    started(request) {
      setAuthenticating(request, true);
      if (!request.get('Authorization')) loadEarly({ kind: 'visitor' });
    },
    finished: (request) => setAuthenticating(request, false),
  });
  patchSignIn({
    around: withAccountsOpen,
    answered: noteSignIn,
    issued: noteIssuedToken,
    identified(id) {
      noteSignIn(id);
      if (typeof id === 'number') loadEarly({ kind: 'user', id });
    },
  });
  patchQueryBuilder({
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
  patchEntityManager({
    watchesReads: isWatched,
    watches: isWriteChecked,
    beforeWrite,
    aroundRead: (call) => strapisOwnRead(call) ?? readRows(call),
    aroundWrite: writeQuery,
    aroundRelations: writeLoneRelations,
    deleteRelations,
  });
  patchDocuments(
    isWatched,
    (call) => (DOCUMENT_WRITES.includes(call.action) ? writeDocument : readDocuments)(call),
    beforeWrite
  );
  patchValidator(aroundValidation);
  patchLocales({ aroundSync, inheriting });

  patchInput(exemptAttributes, (uid, data) =>
    inSequence(inputChecks.all().map((check) => () => check(uid, data)))
  );
}
