import { guardedApp } from '../../support/apps';
import { useSharedApp } from '../../support/shared-app';

export const app = useSharedApp(guardedApp);

export async function withNotes() {
  const tenants = await app.acme();
  const content = {};
  for (const who of ['frontend', 'backend', 'rival']) {
    const workspace = await tenants[who].create('workspaces', { name: who });
    const note = await tenants[who].create('notes', { name: who, workspace: workspace.documentId });
    const remark = await tenants[who].create('remarks', { name: who, note: note.documentId });
    content[who] = { workspaces: workspace, notes: note, remarks: remark };
  }
  return { ...tenants, content };
}
