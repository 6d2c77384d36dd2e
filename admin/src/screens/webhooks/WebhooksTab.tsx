import type { ReactElement } from 'react';

export const WebhooksTab = (): ReactElement => <></>;
