import { FILE } from '../../../common/uids';
import { bypass } from '../../../core/context/bypass';
import { scopedType } from '../../../core/plan/registry';
import { readStored, writeStored } from '../../../strapi/database/store';
import { reviseSharedTexts } from '../texts/text-rebuild';
import { keepPlainAddresses } from './addresses';
import { giveOwnerlessFiles } from './owners';

const DONE = 'files_given';

/**
 * For files from before they had owners or were private. Call it while instances start one at a
 * time. A start that is cut off leaves the rest to the next one.
 */
export const settleOlderFiles = (): Promise<void> =>
  bypass('platform job', async () => {
    // First, because only a file's lack of an owner may tell that its address was plain.
    await keepPlainAddresses();
    const type = scopedType(FILE);
    if (!type || (await readStored(DONE))) return;
    await reviseSharedTexts();
    await giveOwnerlessFiles(type);
    await writeStored(DONE, true);
  });
