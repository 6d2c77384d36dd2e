/** The code with which a call is refused, or `accepted`. */
export const codeOf = (promise) =>
  promise.then(
    () => 'accepted',
    (error) => error.details?.code ?? error.message
  );

/** What the error of a refused call matches. */
export const refused = (code) => ({ details: { code } });
