import type { ReactElement } from 'react';

export const RolesTab = (): ReactElement => <></>;
