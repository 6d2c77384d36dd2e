type Ask = () => Promise<string | undefined>;

let ask: Ask | undefined;
let open: ReturnType<Ask> | undefined;

/** Lets code outside React open the dialog, until the returned function is called. */
export function provideOwnerQuestion(dialog: Ask): () => void {
  ask = dialog;
  return () => (ask = open = undefined);
}

/**
 * Asks staff to choose an organization, and returns its documentId if they do. Calls that are made
 * while the dialog is open share one answer.
 */
export async function askForOwner(): Promise<string | undefined> {
  return (open ??= ask?.().finally(() => (open = undefined)));
}
