import { accountKindOf } from '../../common/uids';
import type { Feature } from '../../core/api/feature';
import { writeSteps } from '../../core/write/steps';
import { hideAccountEmails } from '../../strapi/patches/account-emails';
import { organizationSteps } from '../organizations/steps';
import { watchAccounts } from './account-writes';
import { organizationsWithoutOwner } from './audit';
import { member as controller } from './controller';
import { hasRole } from './has-role';
import { emailRules } from './member-emails';
import { watchMemberLists } from './memberships';
import { memberOperations } from './operations';
import { memberSteps } from './organization-steps';
import { memberRoutes } from './routes';
import { member } from './service';

export const membersFeature: Feature = {
  services: { member },
  controllers: { member: controller },
  policies: { 'has-role': hasRole },
  routes: memberRoutes,
  operations: memberOperations,
  notices: organizationsWithoutOwner,
  install() {
    organizationSteps.add(memberSteps);
    writeSteps.add({
      statement(statement) {
        const kind = accountKindOf(statement.uid);
        return kind && watchAccounts(kind, statement);
      },
      relations: watchMemberLists,
    });
    hideAccountEmails(emailRules);
  },
};
