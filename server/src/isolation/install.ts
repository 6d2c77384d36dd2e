import { OWNER_ATTRIBUTE } from '../rules/schema/owned-types';
import { GROUP } from '../rules/uids';
import { hookAccountEmails } from '../strapi/hooks/account-emails';
import { hookAccountMail } from '../strapi/hooks/account-mail';
import { hookAuthentication } from '../strapi/hooks/authentication';
import { hookConnectionEvents, hookStreamReleases } from '../strapi/hooks/connections';
import { hookDocuments, hookValidator } from '../strapi/hooks/documents';
import { hookEarlyAnswers } from '../strapi/hooks/early-answers';
import { hookEntityManager } from '../strapi/hooks/entity-manager';
import { hookInput } from '../strapi/hooks/input';
import { hookLocales } from '../strapi/hooks/locales';
import { hookQueryBuilder } from '../strapi/hooks/query-builder';
import { hookRequestEvents } from '../strapi/hooks/request-events';
import { hookSignIn } from '../strapi/hooks/sign-in';
import { hookTransactions } from '../strapi/hooks/transactions';
import { loadEarly } from './caller/early-load';
import { askAppEarly, varyByCaller } from './caller/naming';
import { checkDeclared } from './caller/platform-types';
import { isSystem, setAuthenticating, withAccountsOpen } from './caller/scope';
import { siteForAccountMail } from './directory/account-mail';
import { defaultLocale } from './directory/locales';
import { emailRules } from './directory/member-emails';
import { noteIssuedToken, noteSignIn } from './directory/own-account';
import { refuseBottomlessSettings } from './directory/settings';
import { installEditors } from './editors/install';
import { installMedia } from './media/install';
import { secretLinkCondition } from './media/shared-secrets';
import {
  draftCondition,
  joinCondition,
  looksFurther,
  prepareConditions,
  rootCondition,
} from './reads/conditions';
import { aroundRead } from './reads/entity-reads';
import { isOpenThrough, lookUp } from './reads/lookups';
import { ownedType } from './schema/registry';
import { hidesRows, isWatched } from './schema/watched';
import {
  aroundAppStatement,
  assertConditionSuffices,
  deleteRelations,
} from './writes/app-statements';
import { aroundDocument } from './writes/document-writes';
import { aroundWrite } from './writes/entity-writes';
import { aroundSync, inheriting } from './writes/locale-copies';
import { aroundRelations } from './writes/relation-writes';
import { aroundStatement } from './writes/statement-writes';
import { assertSubmitsNoPrivate } from './writes/submissions';
import { isWriteChecked } from './writes/suspension';
import { aroundValidation } from './writes/validation';

/** Relations that a caller may write without permission to list their target type. */
function placingAttributes(uid: string): string[] {
  if (uid === GROUP) return ['organization', 'parent'];
  return ownedType(uid)?.parent === GROUP ? [OWNER_ATTRIBUTE] : [];
}

/** Connects each hook into Strapi to the rule that uses it. */
export function installIsolation(): void {
  hookTransactions(askAppEarly);
  hookRequestEvents();
  hookConnectionEvents();
  hookStreamReleases();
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
  hookAccountMail(siteForAccountMail);
  hookAccountEmails(emailRules);
  hookInput(placingAttributes, assertSubmitsNoPrivate);
  refuseBottomlessSettings();
  installMedia();
  installEditors();
}
