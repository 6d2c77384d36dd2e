import { accountKindOf } from '../../common/uids';
import type { Feature } from '../../core/api/feature';
import { writeSteps } from '../../core/write/steps';
import { hookAccountEmails } from '../../strapi/hooks/account-emails';
import { watchAccounts } from './account-writes';
import { member as controller } from './controller';
import { hasRole } from './has-role';
import { emailRules } from './member-emails';
import { member } from './service';

export const membersFeature: Feature = {
  services: { member },
  controllers: { member: controller },
  policies: { 'has-role': hasRole },
  install() {
    writeSteps.add({
      statement(statement) {
        const kind = accountKindOf(statement.uid);
        return kind && watchAccounts(kind, statement);
      },
    });
    hookAccountEmails(emailRules);
  },
};
