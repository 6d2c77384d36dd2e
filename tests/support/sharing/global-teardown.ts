import { once } from 'node:events';

export default async function globalTeardown() {
  const { lender } = globalThis;
  if (lender.connected && lender.kill()) await once(lender, 'exit');
  if (lender.exitCode !== 0) throw new Error('The shared apps were not all removed.');
}
