import type { StrapiApp } from '@strapi/strapi/admin';

export const registerScreens: (app: StrapiApp) => void = () => {};
