import { NODATA, NOTFOUND, Resolver } from 'node:dns/promises';

interface TextRecords {
  values: string[];
  /** The resolver's error code, if the lookup failed. A missing record is not a failure. */
  failure?: string;
}

/** Queries `servers`, or the system's name servers if none are given. */
export async function textRecordsOf(
  name: string,
  servers: readonly string[] | undefined
): Promise<TextRecords> {
  const resolver = new Resolver({ timeout: 2000, tries: 2 });
  if (servers) resolver.setServers(servers);
  try {
    // DNS may cut one value into several strings.
    return { values: (await resolver.resolveTxt(name)).map((parts) => parts.join('').trim()) };
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return { values: [], failure: code === NODATA || code === NOTFOUND ? undefined : code };
  }
}
