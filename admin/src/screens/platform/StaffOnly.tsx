import type { ReactElement, ReactNode } from 'react';

import { useText } from '../../use-text';
import { useViewer } from '../api';
import { Empty, Loaded } from '../parts/states';

export function StaffOnly({ children }: { children: ReactNode }): ReactElement {
  const text = useText();
  return (
    <Loaded read={useViewer()}>
      {({ platform }) => (platform ? children : <Empty text={text('screens.staffOnly')} />)}
    </Loaded>
  );
}
