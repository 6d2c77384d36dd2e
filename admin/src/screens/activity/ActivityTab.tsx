import type { ReactElement } from 'react';

export const ActivityTab = (): ReactElement => <></>;
