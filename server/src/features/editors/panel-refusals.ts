import { isRecord } from '../../common/collections';
import { inPanelWords, pathsOf, USUAL_FIELD } from '../../common/panel-refusals';
import { bodyOf, type RequestContext } from '../../strapi/app/request';
import { faultsOf, refusalCodeOf } from '../../strapi/host/errors';
import { schemaOf } from '../../strapi/host/host';

function reword(ctx: RequestContext): void {
  const error = isRecord(ctx.body) && ctx.body.error;
  const code = ctx.state.route?.info?.type === 'admin' && refusalCodeOf(error);
  if (!code || !isRecord(error) || !isRecord(error.details)) return;

  const message = inPanelWords(String(error.message), schemaOf);
  const usual = USUAL_FIELD[code];
  const errors = (usual ? [{ attribute: usual }] : faultsOf(error.details)).flatMap((fault) =>
    pathsOf(fault, ctx.params?.model, bodyOf(ctx), schemaOf).map((path) => ({
      path,
      message: fault.message ?? message,
      name: 'ValidationError',
    }))
  );
  // Strapi's forms mark fields only for an error of this name, and throw on one without `errors`.
  const name = errors.length > 0 ? 'ValidationError' : error.name;
  Object.assign(error, { name, message, details: { ...error.details, errors } });
}

/**
 * Rewrites the plugin's errors on admin routes into the format and wording that the admin panel
 * needs.
 */
export const panelRefusals = (ctx: RequestContext, next: () => Promise<unknown>): Promise<void> =>
  next().then(() => (ctx.status >= 400 ? reword(ctx) : undefined));
