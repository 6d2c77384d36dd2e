import { ORGANIZATION } from '../../common/uids';
import { bypass } from '../../core/context/bypass';
import { host } from '../../strapi/host/host';

interface Logo {
  url: string;
  alternativeText: string | null;
}

/** Logos by organization id. This is unscoped, because a logo is public whichever group owns it. */
export async function logosOf(ids: number[]): Promise<Map<number, Logo>> {
  const rows: Array<{ id: number; logo: Logo | null }> = await bypass('service bookkeeping', () =>
    host()
      .db.query(ORGANIZATION)
      .findMany({ select: ['id'], where: { id: ids }, populate: ['logo'] })
  );
  const logos = new Map<number, Logo>();
  for (const { id, logo } of rows) {
    if (!logo) continue;
    const { url, alternativeText }: Logo = await host()
      .plugin('upload')
      .service('file')
      .signFileUrls(logo);
    logos.set(id, { url, alternativeText });
  }
  return logos;
}
