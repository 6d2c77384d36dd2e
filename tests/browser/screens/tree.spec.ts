import { expect, signIn, test } from '../support';
import { button, customer, dialog, node, staffApi, TIMEOUTS } from './support';

test.use(TIMEOUTS);

test('the tree is rearranged by dragging and by keyboard', async ({ page, request }) => {
  const api = await staffApi(request);
  const { name, path, url } = await customer(api);
  const parentOf = async (child) => {
    const groups = await api('GET', `${path}/groups`);
    const { parent } = groups.find((group) => group.name === child);
    return groups.find(({ documentId }) => documentId === parent)?.name ?? null;
  };
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await signIn(page);
  await page.goto(url);

  await node(page, 'Design').dragTo(node(page, 'Print'));
  await node(page, 'Sales').dragTo(node(page, 'Print'));
  await expect(node(page, 'Sales')).toHaveAttribute('aria-level', '4');
  expect([await parentOf('Design'), await parentOf('Sales')]).toEqual([name, 'Print']);

  await page.getByRole('tree').focus();
  await press('End', 'Space', 'ArrowUp', 'Escape', 'Enter');
  await press('End', 'Space', 'Home', 'ArrowDown', 'Enter');
  await expect(node(page, 'Sales')).toHaveAttribute('aria-level', '3');
  expect(await parentOf('Sales')).toBe('Design');

  await node(page, 'Print').hover();
  await page.mouse.down();
  await node(page, 'Sales').hover();
  await page.getByText('Drop here for the top level').hover();
  await page.getByText('Drop here for the top level').hover();
  await page.mouse.up();
  await expect(node(page, 'Print')).toHaveAttribute('aria-level', '1');

  await node(page, 'Sales').click();
  await press('F2');
  await dialog(page).getByLabel('Name').fill('Trade');
  await press('Enter');
  await expect(node(page, 'Trade')).toBeVisible();
  await expect(page.getByRole('tree')).toBeFocused();
  await press('ArrowLeft', 'ArrowLeft');
  await expect(node(page, 'Trade')).toBeHidden();
  await press('ArrowRight', 'ArrowRight', 'Delete');
  await button(dialog(page), 'Confirm').click();
  await expect(page.getByRole('treeitem')).toHaveCount(3);
});
