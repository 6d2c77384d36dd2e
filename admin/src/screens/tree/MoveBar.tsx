import { Box, Button, Flex, Typography } from '@strapi/design-system';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import { Stack } from '../parts/layout';
import type { Group } from './tree-model';
import type { Moves } from './use-moves';

interface Props {
  id: string;
  moves: Moves;
  selected: Group | undefined;
  /** Called after one of the bar's buttons was used. The buttons disappear when the move ends. */
  onDone(): void;
}

/** Says how to move a group, and during a move offers the ways to end it. */
export function MoveBar({ id, moves, selected, onDone }: Props): ReactElement {
  const text = useText();
  const { moving, dragging } = moves;
  const then = (action: () => void) => (): void => {
    action();
    onDone();
  };
  return (
    <Stack gap={2}>
      <Typography id={id} role="status" variant="pi" textColor="neutral600">
        {moving && !dragging
          ? text('groups.moving', { group: moving.label })
          : text('groups.moveHint')}
      </Typography>
      {dragging && moves.canDrop(null) && (
        <Box
          hasRadius
          padding={3}
          textAlign="center"
          borderStyle="dashed"
          borderWidth="2px"
          borderColor={moves.over === null ? 'primary600' : 'neutral300'}
          {...moves.dropTarget(null)}
        >
          <Typography>{text('groups.dropAtTop')}</Typography>
        </Box>
      )}
      {moving && !dragging && (
        <Flex gap={2} wrap="wrap">
          <Button
            disabled={!selected || !moves.canDrop(selected)}
            onClick={then(() => selected && moves.drop(selected))}
          >
            {text('groups.moveHere')}
          </Button>
          {moves.canDrop(null) && (
            <Button variant="secondary" onClick={then(() => moves.drop(null))}>
              {text('groups.moveToTop')}
            </Button>
          )}
          <Button variant="tertiary" onClick={then(moves.cancel)}>
            {text('screens.cancel')}
          </Button>
        </Flex>
      )}
    </Stack>
  );
}
