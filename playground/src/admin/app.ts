export default { config: { locales: ['de', 'es', 'fr'] } };
