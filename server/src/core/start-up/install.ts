import { OWNER_ATTRIBUTE } from '../../common/schemas';
import { GROUP } from '../../common/uids';
import { defaultLocale } from '../../features/locales/organization-locales';
import { secretLinkCondition } from '../../features/media/shared-secrets';
import { assertSubmitsNoPrivate } from '../../features/sharing/submissions';
import { hookAuthentication } from '../../strapi/hooks/authentication';
import { hookNewConnections } from '../../strapi/hooks/connections';
import { hookDocuments, hookValidator } from '../../strapi/hooks/documents';
import { hookEarlyAnswers } from '../../strapi/hooks/early-answers';
import { hookEntityManager } from '../../strapi/hooks/entity-manager';
import { hookInput } from '../../strapi/hooks/input';
import { hookLocales } from '../../strapi/hooks/locales';
import { hookQueryBuilder } from '../../strapi/hooks/query-builder';
import { bindRequests } from '../../strapi/hooks/request-events';
import { hookSignIn } from '../../strapi/hooks/sign-in';
import { hookTransactions } from '../../strapi/hooks/transactions';
import { loadEarly } from '../context/early-load';
import { askAppEarly, varyByCaller } from '../context/naming';
import { noteIssuedToken, noteSignIn } from '../context/own-account';
import { isSystem, runWithCallerLost, setAuthenticating, withAccountsOpen } from '../context/scope';
import { ownedType } from '../plan/registry';
import { hidesRows, isWatched } from '../plan/watched';
import { checkDeclared } from '../policy/platform-types';
import {
  draftCondition,
  joinCondition,
  looksFurther,
  prepareConditions,
  rootCondition,
} from '../read/conditions';
import { aroundRead } from '../read/entity-reads';
import { isOpenThrough, lookUp } from '../read/lookups';
import {
  aroundAppStatement,
  assertConditionSuffices,
  deleteRelations,
} from '../write/app-statements';
import { aroundDocument } from '../write/document-writes';
import { aroundWrite } from '../write/entity-writes';
import { aroundSync, inheriting } from '../write/locale-copies';
import { aroundRelations } from '../write/relation-writes';
import { aroundStatement } from '../write/statement-writes';
import { isWriteChecked } from '../write/suspension';
import { aroundValidation } from '../write/validation';

/** Relations that a caller may write without permission to list their target type. */
function placingAttributes(uid: string): string[] {
  if (uid === GROUP) return ['organization', 'parent'];
  return ownedType(uid)?.parent === GROUP ? [OWNER_ATTRIBUTE] : [];
}

/** Connects each hook into Strapi to the rule that uses it. */
export function installIsolation(): void {
  hookTransactions(askAppEarly);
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
    draftCondition,
    isOpenThrough,
    linkCondition: secretLinkCondition,
    lookUp,
    looksFurther,
    prepare: prepareConditions,
    watches: isWriteChecked,
    isScoped: () => !isSystem(),
    aroundAppStatement,
    beforeHandOver: assertConditionSuffices,
    aroundStatement,
  });
  hookEntityManager({
    watchesReads: isWatched,
    watches: isWriteChecked,
    beforeWrite: checkDeclared,
    aroundRead,
    aroundWrite,
    aroundRelations,
    deleteRelations,
  });
  hookDocuments(isWatched, aroundDocument, checkDeclared);
  hookValidator(aroundValidation);
  hookLocales({ aroundSync, inheriting, defaultLocale });

  hookInput(placingAttributes, assertSubmitsNoPrivate);
}
